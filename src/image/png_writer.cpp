// PNG as in ISO/IEC 15948. libpng would filter on one thread and compress with zlib, several times slower.
#include <libdeflate.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "image/codecs.hpp"
#include "image/zlib_stream.hpp"

namespace glint {
namespace {

std::string big_endian_32(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

void append_png_chunk(std::string& png, std::string_view type, std::string_view data) {
  png += big_endian_32(data.size());
  const std::size_t start = png.size();
  png.append(type).append(data);
  png += big_endian_32(libdeflate_crc32(0, png.data() + start, png.size() - start));
}

void append_png_header(std::string& png, const Raster& raster) {
  png += "\x89PNG\r\n\x1A\n";
  const char color_type = raster.channels == 4 ? 6 : 2;
  const std::string layout{static_cast<char>(raster.bits), color_type, 0, 0, 0};
  append_png_chunk(png, "IHDR", big_endian_32(raster.width) + big_endian_32(raster.height) + layout);
  // gAMA holds the encoding exponent times 100000. Beside sRGB it must be that of 2.2.
  const bool srgb = raster.gamma == Display::srgb;
  const double exponent = std::clamp(100000 / (srgb ? 2.2 : raster.gamma), 1.0, 2e9);
  append_png_chunk(png, "gAMA", big_endian_32(std::lround(exponent)));
  if (srgb) append_png_chunk(png, "sRGB", std::string(1, 0));  // The perceptual intent.
}

/// Each row as its filter's number, then its difference from the row above. On renders, the Sub and Paeth
/// filters are within a few percent of this one.
std::vector<std::uint8_t> filtered_png_rows(const Raster& raster, int first, int end) {
  constexpr std::uint8_t up_filter = 2;
  const std::size_t size = raster.row_bytes();
  std::vector<std::uint8_t> filtered((size + 1) * (end - first)), above(size), row(size);
  if (first > 0) raster.fill_row(first - 1, above.data());
  for (int y = first; y < end; ++y) {
    raster.fill_row(y, row.data());
    std::uint8_t* out = filtered.data() + (y - first) * (size + 1);
    out[0] = up_filter;
    std::transform(row.begin(), row.end(), above.begin(), out + 1, std::minus<>());
    std::swap(above, row);
  }
  return filtered;
}

}  // namespace

std::string encode_png(const Raster& raster) {
  // Small enough to stay in the cache, and large beside deflate's window, which starts empty in each band.
  constexpr std::size_t band_bytes = 384 << 10;
  const int band_rows = std::max(8, static_cast<int>(band_bytes / raster.row_bytes()));
  const std::string stream = zlib_stream((raster.height + band_rows - 1) / band_rows, [&](std::size_t band) {
    const int first = static_cast<int>(band) * band_rows;
    return filtered_png_rows(raster, first, std::min(first + band_rows, raster.height));
  });

  std::string png;
  png.reserve(stream.size() + 256);
  append_png_header(png, raster);
  constexpr std::size_t longest_chunk = std::size_t{1} << 30;
  for (std::size_t at = 0; at < stream.size(); at += longest_chunk) {
    append_png_chunk(png, "IDAT", std::string_view(stream).substr(at, longest_chunk));
  }
  append_png_chunk(png, "IEND", "");
  return png;
}

}  // namespace glint
