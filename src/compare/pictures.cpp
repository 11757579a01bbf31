#include "compare/pictures.hpp"

#include <algorithm>
#include <cmath>

#include "base/srgb.hpp"
#include "base/vector.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

/// Linear colours for differences of 0, 1, 2... levels. Even the first is plain to see on black.
std::array<Color, 256> heat_colors() {
  // At 0, 3, 15, 63 and 255 levels, in sRGB. report.css shows the same scale.
  const std::array<Vec3, 5> stops{
      {{24, 32, 160}, {136, 40, 184}, {240, 72, 56}, {255, 200, 32}, {255, 255, 255}}};
  std::array<Color, 256> colors;
  for (int level = 0; level < 256; ++level) {
    const double place = std::log2(level + 1.0) / 2;
    const int stop = std::min(static_cast<int>(place), 3);
    const Vec3 color = (stops[stop] + (stops[stop + 1] - stops[stop]) * (place - stop)) / 255;
    colors[level] =
        Vec3{srgb_to_linear(color.x()), srgb_to_linear(color.y()), srgb_to_linear(color.z())}.as<float>();
  }
  return colors;
}

std::uint8_t preview_level(const Bitmap& bitmap, std::size_t index) {
  if (!bitmap.bytes.empty()) return bitmap.bytes[index];
  const double value = bitmap.floats[index] > 0 ? std::min(bitmap.floats[index], 1.0F) : 0;
  return std::lround(255 * (bitmap.linear && index % 4 != 3 ? linear_to_srgb(value) : value));
}

}  // namespace

Image heat_map(const ImagePair& pair) {
  const std::array<Color, 256> colors = heat_colors();
  const int other_height = pair.height(ImagePair::reference);
  Image map(std::max(pair.width(), pair.width(ImagePair::reference)), std::max(pair.height(), other_height));
  for_row_bands(map.width(), map.height(), [&](int first, int end) {
    std::vector<PixelDifference> row;
    for (int y = first; y < end; ++y) {
      row.clear();
      if (y < std::min(pair.height(), other_height)) pair.differences(y, row);
      row.resize(map.width(), {.largest = 255});
      for (int x = 0; x < map.width(); ++x) {
        if (row[x].largest == 0) continue;
        const Color& color = colors[static_cast<int>(std::min(row[x].largest, 255.0))];
        for (int c = 0; c < 3; ++c) map.pixel(x, y)[c] = color[c];
      }
    }
  });
  return map;
}

std::string preview_png(const Bitmap& stored) {
  const Bitmap bitmap = with_straight_alpha(stored);
  const int channels = bitmap.has_alpha ? 4 : 3;
  const auto fill_row = [&](int y, std::uint8_t* row) {
    for (int x = 0; x < bitmap.width; ++x) {
      const std::size_t pixel = (static_cast<std::size_t>(y) * bitmap.width + x) * 4;
      for (int c = 0; c < channels; ++c) *row++ = preview_level(bitmap, pixel + c);
    }
  };
  return encode_png(
      {.width = bitmap.width, .height = bitmap.height, .channels = channels, .fill_row = fill_row}, {});
}

}  // namespace glint
