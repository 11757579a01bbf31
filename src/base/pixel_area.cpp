#include "base/pixel_area.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/number_text.hpp"

namespace glint {

PixelArea PixelArea::parse(std::string_view text) {
  std::string packed(text);
  std::erase(packed, ' ');
  const std::size_t comma = packed.rfind(',');
  const auto corner = integer_pair_from_text(packed.substr(0, comma), ",");
  const auto size = integer_pair_from_text(packed.substr(comma + 1), "xX");
  if (!corner || !size || std::min(corner->first, corner->second) < 0 ||
      std::min(size->first, size->second) < 1) {
    fail("expected a corner and a size, such as 10,20,64x48, not \"{}\"", text);
  }
  if (std::max({corner->first, corner->second, size->first, size->second}) > limits::image_side) {
    fail("{} is too large: an image has at most {} pixels a side", text, limits::image_side);
  }
  return {corner->first, corner->second, size->first, size->second};
}

std::string PixelArea::text() const { return fmt::format("{},{},{}x{}", x, y, width, height); }

PixelArea PixelArea::within(const PixelArea& other) const {
  const int left = std::max(x, other.x), top = std::max(y, other.y);
  const int right = std::min(x + width, other.x + other.width);
  const int bottom = std::min(y + height, other.y + other.height);
  return {left, top, std::max(right - left, 0), std::max(bottom - top, 0)};
}

std::vector<bool> covered_pixels(std::span<const PixelArea> areas, int width, int height) {
  std::vector<bool> covered(static_cast<std::size_t>(width) * height);
  for (const PixelArea& area : areas) {
    const PixelArea part = area.within({0, 0, width, height});
    for (int y = part.y; !part.empty() && y < part.y + part.height; ++y) {
      std::fill_n(covered.begin() + (std::ptrdiff_t{y} * width + part.x), part.width, true);
    }
  }
  return covered;
}

}  // namespace glint
