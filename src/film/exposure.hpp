#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/vector.hpp"

namespace glint {

inline constexpr int tile_side = 32, tile_pixels = tile_side * tile_side;

/// The sums over a pixel's samples so far.
struct Exposure {
  Vec3 color;
  double coverage = 0;
  double square_brightness = 0;
  int samples = 0;
  int spare = 0;  ///< In place of padding, which would be stored as whatever it held.
};

/// Clear glass can show more `light` than it covers, as in a highlight. Its alpha rises to hold that.
inline float alpha_of_glass(float coverage, Color light) {
  return std::max(coverage, std::min(max_component(light), 1.0F));
}

/// Adaptive sampling: takes the pixels that need no more samples out of `places`. These are indices into
/// `tile`, which has tile_side pixels to a row, and no samples beyond the image. `by_chance` is as in
/// PreparedScene.
void drop_settled_pixels(std::span<const Exposure> tile, float noise_target, bool by_chance,
                         std::vector<int>& places);

}  // namespace glint
