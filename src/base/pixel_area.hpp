#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace glint {

/// A rectangle of pixels, counted from the top left.
struct PixelArea {
  int x, y, width, height;

  /// Reads "X,Y,WxH". Throws Error.
  static PixelArea parse(std::string_view text);
  std::string text() const;

  bool empty() const { return width == 0 || height == 0; }
  /// The part that `other` covers too. It may be empty.
  PixelArea within(const PixelArea& other) const;
  bool operator==(const PixelArea&) const = default;
};

/// For each pixel of an image, row by row, whether one of `areas` holds it.
std::vector<bool> covered_pixels(std::span<const PixelArea> areas, int width, int height);

}  // namespace glint
