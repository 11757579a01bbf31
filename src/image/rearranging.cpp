#include "image/rearranging.hpp"

#include <algorithm>

namespace glint {
namespace {

/// Takes pixels from the index `first` on, in steps of `across` within a row and of `down` between rows.
Bitmap walked_through(Bitmap bitmap, int width, int height, std::ptrdiff_t first, std::ptrdiff_t across,
                      std::ptrdiff_t down) {
  const auto walk = [&](auto& values) {
    if (values.empty()) return;
    std::remove_reference_t<decltype(values)> walked(std::size_t{4} * width * height);
    auto out = walked.begin();
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) out = std::copy_n(&values[4 * (first + x * across + y * down)], 4, out);
    }
    values = std::move(walked);
  };
  walk(bitmap.bytes);
  walk(bitmap.floats);
  bitmap.width = width;
  bitmap.height = height;
  return bitmap;
}

}  // namespace

Bitmap cropped(const Bitmap& bitmap, const PixelArea& area) {
  return walked_through(bitmap, area.width, area.height, area.y * bitmap.width + area.x, 1, bitmap.width);
}

Bitmap mirrored(const Bitmap& bitmap, bool left_to_right, bool top_to_bottom) {
  const int width = bitmap.width, height = bitmap.height;
  const int first = (left_to_right ? width - 1 : 0) + (top_to_bottom ? (height - 1) * width : 0);
  return walked_through(bitmap, width, height, first, left_to_right ? -1 : 1, top_to_bottom ? -width : width);
}

Bitmap turned_anticlockwise(const Bitmap& bitmap) {
  return walked_through(bitmap, bitmap.height, bitmap.width, bitmap.width - 1, bitmap.width, -1);
}

// 2 to 4 mirror the picture, and 5 to 8 do the same after they swap rows and columns.
Bitmap oriented(Bitmap stored, int orientation) {
  if (orientation < 2 || orientation > 8) return stored;
  const int width = stored.width, height = stored.height, mirror = (orientation - 1) % 4;
  if (orientation > 4) stored = walked_through(std::move(stored), height, width, 0, width, 1);
  return mirrored(stored, mirror == 1 || mirror == 2, mirror >= 2);
}

}  // namespace glint
