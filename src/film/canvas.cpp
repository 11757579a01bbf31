#include "film/canvas.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "film/exposure.hpp"

namespace glint {

Canvas::Canvas(Image light)
    : width_(light.width()),
      height_(light.height()),
      channels_(light.channels()),
      pixel_bytes_(channels_ * sizeof(float)),
      light_(std::move(light)) {}

Canvas::Canvas(int width, int height, const LevelEncoder& encoder)
    : width_(width),
      height_(height),
      channels_(encoder.light_channels()),
      pixel_bytes_(encoder.pixel_bytes()),
      encoder_(encoder),
      bytes_(offset(0, height), Pages::small) {}

Canvas::Canvas(int width, int height, NegativeForm form)
    : width_(width),
      height_(height),
      channels_(sizeof(NegativePixel) / sizeof(float)),
      pixel_bytes_(static_cast<std::size_t>(form)),
      bytes_(offset(0, height), Pages::small) {}

std::span<const std::byte> Canvas::row(const PixelArea& area, int y) const {
  const std::byte* start = bytes_.size() > 0 ? bytes_.data() : std::as_bytes(light_.values()).data();
  return {start + offset(area.x, y), area.width * pixel_bytes()};
}

std::span<std::byte> Canvas::row(const PixelArea& area, int y) {
  const std::span<const std::byte> bytes = std::as_const(*this).row(area, y);
  return {const_cast<std::byte*>(bytes.data()), bytes.size()};
}

void Canvas::prepare_rows(int first, int count) {
  request_pages({row({0, first, width_, count}, first).data(), offset(0, count)});
}

void Canvas::paint(const PixelArea& area, const float* pixels) {
  if (!encoder_ && pixel_bytes_ != channels_ * sizeof(float)) {
    for (int y = area.y; y < area.y + area.height; ++y) {
      std::byte* packed = row(area, y).data();
      for (int x = 0; x < area.width; ++x, pixels += channels_, packed += pixel_bytes_)
        pack_pixel(*reinterpret_cast<const NegativePixel*>(pixels), NegativeForm{pixel_bytes_}, packed);
    }
    return;
  }
  const auto* stored = reinterpret_cast<const std::uint8_t*>(pixels);
  // Levels are made byte by byte, which is slow in memory that is not yet in the cache.
  std::array<std::uint8_t, std::size_t{4} * tile_pixels> levels;
  if (encoder_) {
    encoder_->encode(pixels, area.width * area.height, levels.data());
    stored = levels.data();
  }
  const std::size_t row_bytes = area.width * pixel_bytes();
  for (int y = 0; y < area.height; ++y)
    std::memcpy(row(area, area.y + y).data(), stored + y * row_bytes, row_bytes);
}

void Canvas::fill(const PixelArea& area, const float* pixel) {
  const std::span<std::byte> first = row(area, area.y);
  paint({area.x, area.y, 1, 1}, pixel);
  for (std::size_t done = pixel_bytes(); done < first.size(); done *= 2)
    std::memcpy(first.data() + done, first.data(), std::min(done, first.size() - done));
  for (int y = 1; y < area.height; ++y) std::memcpy(row(area, area.y + y).data(), first.data(), first.size());
}

Raster Canvas::levels(const PixelArea& area) const {
  return encoder_->raster(area.width, area.height, [this, area](int y, std::uint8_t* out) {
    const std::span<const std::byte> stored = row(area, area.y + y);
    std::memcpy(out, stored.data(), stored.size());
  });
}

}  // namespace glint
