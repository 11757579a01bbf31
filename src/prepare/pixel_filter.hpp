#pragma once

#include <vector>

#include "scene/settings.hpp"

namespace glint {

/// Samples are drawn from the pixel filter, so pixels need nothing from their neighbours.
///
/// Where it has negative lobes, a pixel's samples come in groups. One of each is drawn from those lobes, and
/// the weights of a group sum to its size. So an even colour stays exact, and no sum of weights is kept.
struct FilterTable {
  static constexpr int group_size = 8;

  /// The filter is the product of one for x and one for y.
  struct Axis {
    /// The inverse cumulative distributions of the parts above and below zero, in pixels, at even steps.
    /// Empty for the pixel's own square, and for no such part.
    std::vector<float> above, below;
    float area_below = 0;  ///< That above is one more.
  };
  struct Turn {
    bool is_negative;
    std::uint32_t rank;  ///< Among the pixel's samples of the same sign.
    float weight;
  };

  Axis x, y;
  float overhang = 0;  ///< How far beyond its pixel a sample may lie.

  bool is_signed() const { return x.area_below + y.area_below > 0; }
  /// For the sample `index` of at least two, if the filter is signed.
  Turn turn_of(std::uint32_t index, std::uint32_t samples) const;
  /// From the pixel's corner, for two random numbers below 1.
  Vec2f place(bool is_negative, Vec2f random) const;
};

/// Throws Error.
FilterTable tabulate_filter(const RenderSettings& settings);

}  // namespace glint
