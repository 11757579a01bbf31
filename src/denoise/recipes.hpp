#pragma once

#include <vector>

namespace glint {

/// What light is fitted to. With none, a pixel becomes a weighted mean.
enum class Fit { none, place_and_normal, all };

/// How to smooth at one scale.
struct Level {
  int stride;  ///< Pixels from one neighbour to the next.
  /// How many strides a neighbour lies across and down, in sum. 2 gives 13 pixels, and 3 gives 21.
  int extent = 3;
  Fit fit = Fit::all;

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
  float detail_bar;  ///< What smoothing removes is detail if it has this many times the noise's energy. 0 for
                     ///< none.
};

/// Bounds on a recipe: its levels, their widest stride, and the sum of their strides.
inline constexpr int most_levels = 5, widest_stride = 12, most_strides = 24;

/// How to filter one layer of light: at ever coarser scales, each from the result of the last (Dammertz et
/// al., "Edge-Avoiding A-Trous Wavelet Transform for fast Global Illumination Filtering", 2010).
struct Recipe {
  /// A firefly exceeds its neighbours by this many of their standard deviations, and loses at most this many
  /// of its own, unless it is several times as bright as that.
  float firefly_excess, firefly_loss;
  std::vector<Level> levels;
  bool has_fireflies = true;
};

enum class LayerKind { direct, indirect, glossy };

/// A quick recipe takes a third of the time, and leaves a tenth more error.
enum class Pace { thorough, quick };

Recipe recipe_for(LayerKind kind, Pace pace);
/// For the shadow on a catcher.
Recipe shadow_recipe(Pace pace);

}  // namespace glint
