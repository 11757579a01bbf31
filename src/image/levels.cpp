#include "image/levels.hpp"

#include <algorithm>
#include <cmath>

namespace glint {

Bitmap with_8_bits(Bitmap bitmap) {
  for (const float value : bitmap.floats)
    bitmap.bytes.push_back(static_cast<std::uint8_t>(std::lround(value * 255)));
  bitmap.floats = {};
  return bitmap;
}

Bitmap bitmap_of(const Raster& raster) {
  const std::size_t pixels = static_cast<std::size_t>(raster.width) * raster.height;
  std::vector<std::uint8_t> rows(pixels * raster.channels);
  fill_rows(raster, rows.data());
  Bitmap bitmap{.width = raster.width, .height = raster.height, .has_alpha = raster.channels == 4};
  bitmap.bytes.assign(4 * pixels, 255);
  for (std::size_t i = 0; i < pixels; ++i)
    std::copy_n(&rows[i * raster.channels], raster.channels, &bitmap.bytes[4 * i]);
  return bitmap;
}

Raster raster_of(const Bitmap& bitmap, bool keep_alpha) {
  const bool has_alpha = keep_alpha && bitmap.has_alpha;
  const auto fill_row = [&bitmap, has_alpha](int y, std::uint8_t* row) {
    const std::size_t size = std::size_t{4} * bitmap.width;
    const std::uint8_t* source = &bitmap.bytes[y * size];
    if (has_alpha) {
      std::copy_n(source, size, row);
      return;
    }
    for (std::size_t i = 0; i < size; i += 4) {
      for (int channel = 0; channel < 3; ++channel)
        *row++ = (source[i + channel] * source[i + 3] + 127) / 255;
    }
  };
  return {
      .width = bitmap.width, .height = bitmap.height, .channels = has_alpha ? 4 : 3, .fill_row = fill_row};
}

}  // namespace glint
