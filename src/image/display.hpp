#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>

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

class LevelFinder;

/// Exposes and tone-maps light, and rounds to the nearest level. NaN is black. Unless alpha is kept, the
/// light is laid over black.
class LevelEncoder {
 public:
  /// `light_channels` is 3 or 4. Throws Error for an impossible Display.
  LevelEncoder(const Display& display, int light_channels, bool keep_alpha);

  int light_channels() const { return light_channels_; }
  std::size_t pixel_bytes() const { return channels_ * display_.bits / 8; }

  void encode(const float* pixels, int count, std::uint8_t* levels) const;
  /// For rows of its levels.
  Raster raster(int width, int height, std::function<void(int y, std::uint8_t* row)> fill_row) const;

 private:
  void tone_map(const float* in, int count, float* out) const;
  void encode_run(const float* pixels, int pixel_count, std::uint8_t* __restrict out) const;

  Display display_;
  int light_channels_, channels_;
  float gain_;
  std::shared_ptr<const LevelFinder> levels_;
};

/// The levels that a LevelEncoder gives `image`, which must outlive the result.
Raster display_raster(const Image& image, const Display& display, bool keep_alpha);

/// Calls body(first, end) for bands of rows that are each worth a task, in parallel. The bands depend on
/// the size alone.
void for_row_bands(int width, int height, const std::function<void(int, int)>& body);

/// Writes all rows, one after the other.
void fill_rows(const Raster& raster, std::uint8_t* rows);

}  // namespace glint
