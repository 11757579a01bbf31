#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

#include "glint/image.hpp"

namespace glint {

/// Display levels that are made a row at a time, while the row is still in the cache.
struct Raster {
  int width = 0;
  int height = 0;
  int channels = 3;
  int bits = 8;  ///< A 16-bit level has its high byte first, as in PNG and PPM.
  double gamma = Display::srgb;
  /// Writes the row_bytes() of row y. Any thread may call it.
  std::function<void(int y, std::uint8_t* row)> fill_row;

  std::size_t pixel_bytes() const { return channels * bits / 8; }
  std::size_t row_bytes() const { return width * pixel_bytes(); }
};

/// Exposes and tone-maps `image`, which must outlive the result, and rounds to the nearest level. NaN is
/// black. Unless alpha is kept, the image is laid over black. Throws Error for an impossible Display.
Raster display_raster(const Image& image, const Display& display, bool keep_alpha);

/// Calls body(first, end) for bands of rows that are each worth a task, in parallel. The bands depend on
/// the size alone.
void for_row_bands(int width, int height, const std::function<void(int, int)>& body);

/// Writes all rows, one after the other.
void fill_rows(const Raster& raster, std::uint8_t* rows);

}  // namespace glint
