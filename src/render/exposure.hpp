#pragma once

#include <span>
#include <vector>

#include "base/vector.hpp"
#include "scene/settings.hpp"

namespace glint {

inline constexpr int tile_side = 32;

/// The sums over a pixel's samples so far.
struct Exposure {
  Vec3 color;
  double coverage = 0;
  double square_brightness = 0;
  int samples = 0;
};

/// Adaptive sampling: takes the pixels that need no more samples out of `places`. These are indices into
/// `tile`, which has tile_side pixels to a row, and no samples beyond the image.
void drop_settled_pixels(std::span<const Exposure> tile, const RenderSettings& settings,
                         std::vector<int>& places);

}  // namespace glint
