#pragma once

#include "denoise/planes.hpp"
#include "denoise/recipes.hpp"
#include "simd/target.hpp"

// The steps of the filter, each for the row y. A pixel's sums run over its neighbours in a fixed order, and
// each lane has a pixel of its own, so the number of lanes changes no result.
namespace glint {

/// The channels of the light that is being filtered. `imbalance` and `variance` are as in Estimate.
namespace signal_channel {
enum : int { red, green, blue, brightness, imbalance, variance, count };
}

/// The channels of what tells the filter which pixels are alike. Light is fitted to those before `depth`.
namespace guide_channel {
enum : int {
  normal_x,
  normal_y,
  normal_z,
  openness,
  shade,          ///< The tint's brightness.
  earlier_light,  ///< That of the layer before, a little smoothed. It shares many of this one's shadows.
  depth,
  slope_x,
  slope_y,
  tint_red,
  tint_green,
  tint_blue,
  trust,  ///< How much of the pixel the signal speaks for, from 0 to 1. It is 0 in the margins.
  count
};
}

/// A step looks at most this many strides to every side.
inline constexpr int window_radius = 2;

struct StepImages {
  const Planes& guides;
  const Planes& input;
  Planes& output;
};

/// Dims pixels that are far brighter than their neighbours, as far as their own noise explains it.
GLINT_DECLARE_KERNELS(void tame_fireflies(const StepImages& images, const Recipe& recipe, int y))

/// Pools the variance with the neighbours', and scales it to the size that their imbalances show (Rousselle
/// et al., "Adaptive Rendering with Non-Local Means Filtering", 2012).
GLINT_DECLARE_KERNELS(void steady_variance(const StepImages& images, const Level& level, int y))

/// Replaces each pixel by a linear fit to its neighbours, weighted by how alike they are (Bitterli et al.,
/// "Nonlinearly Weighted First-order Regression for Denoising Monte Carlo Renderings", 2016).
GLINT_DECLARE_KERNELS(void smooth(const StepImages& images, const Level& level, int y))

/// Goes back from `smoothed` towards the input, where smoothing took away more than the noise that it took
/// from the imbalance. This is Wiener's filter, and it makes the result converge.
GLINT_DECLARE_KERNELS(void restore_detail(const StepImages& images, const Planes& smoothed,
                                          const Level& level, int y))

}  // namespace glint
