#pragma once

#include <array>

#include "compare/comparison.hpp"

namespace glint::testing {

inline Bitmap flat_bitmap(int width, int height, std::array<std::uint8_t, 4> color) {
  Bitmap bitmap{.width = width, .height = height, .has_alpha = true};
  for (int i = 0; i < width * height; ++i)
    bitmap.bytes.insert(bitmap.bytes.end(), color.begin(), color.end());
  return bitmap;
}

inline Metrics metrics_of(const Bitmap& image, const Bitmap& reference) {
  return compare_pair({image, reference}, {}).metrics.value_or(Metrics{.differing_pixels = -1});
}

}  // namespace glint::testing
