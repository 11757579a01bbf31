#pragma once

#include <optional>
#include <span>

#include "base/memory.hpp"
#include "base/pixel_area.hpp"
#include "film/stored_negative.hpp"
#include "image/display.hpp"

namespace glint {

/// The pixels of an image while its tiles are rendered. It holds their light, or only the 8-bit levels that
/// they will be written with. Those take a quarter of the memory, whose first use costs as much as tracing a
/// simple scene. A negative may be packed. Threads may share it if their areas do not overlap.
class Canvas {
 public:
  Canvas() = default;
  explicit Canvas(Image light);
  /// For levels. `encoder` has 8 bits.
  Canvas(int width, int height, const LevelEncoder& encoder);
  Canvas(int width, int height, NegativeForm form);

  /// The floats of each pixel that it is given.
  int channels() const { return channels_; }
  bool holds_levels() const { return encoder_.has_value(); }
  /// As stored.
  std::size_t pixel_bytes() const { return pixel_bytes_; }

  /// Makes the memory of these rows ready at once, which is quicker than as they are written.
  void prepare_rows(int first, int count);
  /// The area is no larger than a tile, and `pixels` has its rows one after the other.
  void paint(const PixelArea& area, const float* pixels);
  void fill(const PixelArea& area, const float* pixel);

  /// The area's part of row `y` of the image, as stored.
  std::span<std::byte> row(const PixelArea& area, int y);
  std::span<const std::byte> row(const PixelArea& area, int y) const;

  /// Only if it holds light.
  const Image& light() const { return light_; }
  Image take_light() { return std::move(light_); }
  /// Only if it holds levels. It must outlive the result.
  Raster levels(const PixelArea& area) const;
  /// Only if it holds a negative. Likewise.
  StoredNegative negative() const { return {bytes_.data(), width_, height_, NegativeForm{pixel_bytes_}}; }

 private:
  std::size_t offset(int x, int y) const {
    return (static_cast<std::size_t>(y) * width_ + x) * pixel_bytes();
  }

  int width_ = 0, height_ = 0, channels_ = 0;
  std::size_t pixel_bytes_ = 0;
  Image light_;
  std::optional<LevelEncoder> encoder_;
  Buffer<std::byte> bytes_;  ///< If it holds no light.
};

}  // namespace glint
