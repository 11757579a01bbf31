#pragma once

#include <array>

namespace glint {

/// How to smooth at one scale.
struct Level {
  int stride;  ///< Pixels from one neighbour to the next.

  /// Factors on squared differences: the higher, the more alike two pixels must be to mix. Colours differ in
  /// units of their variance, less `color_allowance`; places, in units of the window's radius.
  struct {
    float color, place, normal, depth, openness, tint;
  } strictness;
  float color_allowance;
  float patch_share;     ///< Of the colours' difference, that comes from the four pixels around each.
  float noise_aversion;  ///< How much less a neighbour counts for being noisier.

  /// Tikhonov's term, which holds the fit's slopes back: a constant, one in proportion to the noise, and the
  /// factor on their sum for each guide.
  struct {
    float least, by_noise, place, normal, openness, shade, earlier_light;
  } ridge;

  float pooled_share;  ///< Of a pixel's variance, that comes from its neighbours.
  float detail_bar;    ///< What smoothing removes is detail if it has this many times the noise's energy.
};

inline constexpr std::array level_strides{1, 2, 3, 6, 12};

/// How to filter one layer of light: at ever coarser scales, each from the result of the last (Dammertz et
/// al., "Edge-Avoiding A-Trous Wavelet Transform for fast Global Illumination Filtering", 2010).
struct Recipe {
  /// A firefly exceeds its neighbours by this many of their standard deviations, and loses at most this many
  /// of its own, unless it is several times as bright as that.
  float firefly_excess, firefly_loss;
  std::array<Level, level_strides.size()> levels;
};

enum class LayerKind { direct, indirect, glossy };

Recipe recipe_for(LayerKind kind);
/// For the shadow on a catcher.
Recipe shadow_recipe();

}  // namespace glint
