// BMP files with BI_RLE8 or BI_RLE4 compression, which stb_image does not read.
#include <algorithm>
#include <array>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

// Where the file has its fields.
constexpr std::size_t bmp_data_field = 10, bmp_info_start = 14, bmp_width_field = 18, bmp_height_field = 22,
                      bmp_compression_field = 30, bmp_colors_field = 46;
constexpr std::uint32_t bmp_rle8 = 1, bmp_rle4 = 2;

std::uint32_t bmp_field(std::string_view bytes, std::size_t at) {
  if (at + 4 > bytes.size()) fail_truncated_image();
  std::uint32_t value = 0;
  for (std::size_t i = 4; i > 0; --i) value = value << 8 | static_cast<std::uint8_t>(bytes[at + i - 1]);
  return value;
}

/// Indices beyond the palette are black.
std::array<std::uint32_t, 256> bmp_palette(std::string_view bytes, std::size_t most_colors) {
  const std::size_t start = bmp_info_start + bmp_field(bytes, bmp_info_start);
  const std::size_t end = bmp_field(bytes, bmp_data_field);
  const std::size_t claimed = bmp_field(bytes, bmp_colors_field);
  const std::size_t count = claimed == 0 ? most_colors : std::min(claimed, most_colors);
  std::array<std::uint32_t, 256> palette{};
  for (std::size_t i = 0; i < count && start + 4 * i + 4 <= end; ++i)
    palette[i] = bmp_field(bytes, start + 4 * i);
  return palette;
}

/// Palette indices, in the file's order of rows. Pixels that the file skips have index 0, and those of a run
/// that overshoots its row are dropped, as on Windows.
std::vector<std::uint8_t> unpack_bmp_runs(std::string_view data, std::size_t width, std::size_t height,
                                          bool nibbles) {
  std::vector<std::uint8_t> indices(width * height);
  std::size_t at = 0, x = 0, y = 0;
  const auto next = [&]() -> std::size_t {
    if (at >= data.size()) fail_truncated_image();
    return static_cast<std::uint8_t>(data[at++]);
  };
  const auto put = [&](std::size_t byte, std::size_t place) {
    if (x < width) indices[y * width + x] = !nibbles ? byte : place % 2 == 0 ? byte >> 4 : byte & 15;
    ++x;
  };
  while (y < height && (y + 1 < height || x < width)) {
    const std::size_t count = next();
    const std::size_t code = next();
    for (std::size_t i = 0; i < count; ++i) put(code, i);
    if (count > 0) continue;
    if (code == 1) break;
    if (code == 0) {
      x = 0;
      ++y;
    } else if (code == 2) {
      x += next();
      y += next();
    } else {
      for (std::size_t i = 0, byte = 0; i < code; ++i) put(byte = nibbles && i % 2 == 1 ? byte : next(), i);
      at += at % 2;
    }
  }
  return indices;
}

}  // namespace

Bitmap decode_bmp(std::string_view bytes) {
  constexpr std::uint32_t shortest_info_with_compression = 40;
  const std::uint32_t compression = bmp_field(bytes, bmp_info_start) >= shortest_info_with_compression
                                        ? bmp_field(bytes, bmp_compression_field)
                                        : 0;
  if (compression != bmp_rle8 && compression != bmp_rle4) return decode_gif_bmp_tga(bytes);

  // Two bytes hold 255 pixels, but skipped ones take none.
  constexpr double most_skipped_pixels = 1 << 24;
  const std::int64_t signed_height = static_cast<std::int32_t>(bmp_field(bytes, bmp_height_field));
  Bitmap bitmap = sized_bitmap(bmp_field(bytes, bmp_width_field), std::abs(signed_height),
                               static_cast<double>(bytes.size()) * 128 + most_skipped_pixels);
  const auto palette = bmp_palette(bytes, compression == bmp_rle4 ? 16 : 256);
  const std::size_t width = bitmap.width, height = bitmap.height;
  const std::size_t start = std::min<std::size_t>(bmp_field(bytes, bmp_data_field), bytes.size());
  const std::vector<std::uint8_t> indices =
      unpack_bmp_runs(bytes.substr(start), width, height, compression == bmp_rle4);
  bitmap.bytes.resize(value_count(bitmap), 255);
  for (std::size_t y = 0; y < height; ++y) {
    const std::uint8_t* row = &indices[(signed_height < 0 ? y : height - 1 - y) * width];
    for (std::size_t x = 0; x < width; ++x) {
      for (int c = 0; c < 3; ++c)
        bitmap.bytes[4 * (y * width + x) + c] = palette[row[x]] >> (16 - 8 * c) & 255;
    }
  }
  return bitmap;
}

}  // namespace glint
