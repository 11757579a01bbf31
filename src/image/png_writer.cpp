// PNG as in ISO/IEC 15948. libpng would filter and compress on one thread.
#include <algorithm>
#include <cmath>
#include <vector>

#include "base/fail.hpp"
#include "image/codecs.hpp"
#include "image/png_chunks.hpp"
#include "image/zlib_stream.hpp"

namespace glint {
namespace {

void append_png_stamp(std::string& png, const Stamp& stamp) {
  append_png_chunk(png, "tEXt", std::string("Software") + '\0' + stamp.text());
  if (stamp.sampling > 0)
    append_png_chunk(png, "tEXt", fmt::format("{}{}{}", Stamp::sampling_key, '\0', stamp.sampling));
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

/// A numerator and a denominator of 16 bits each, which are exact for rates such as 24 and 29.97.
std::string apng_delay(double fps) {
  const std::uint32_t numerator = fps <= 65 ? 1000 : 1;
  return big_endian_32(numerator << 16 | static_cast<std::uint32_t>(std::lround(fps * numerator)));
}

}  // namespace

// As in the third edition of the PNG specification. Each frame keeps its compressed data.
std::string encode_apng(const Loop& loop, const Stamp& stamp) {
  std::string png, header;
  std::uint32_t sequence = 0;
  for (std::size_t frame = 0; frame < loop.frames; ++frame) {
    const std::string file = loop.png(frame);
    const std::vector<PngChunk> chunks = chunks_of_png(file);
    if (chunks.empty() || chunks.front().type != "IHDR" || chunks.back().type != "IEND")
      fail("a frame is damaged");
    if (frame == 0) {
      header = chunks.front().data;
      png = file.substr(0, 8);
      for (const auto& [type, data] : chunks) {
        if (type == "IHDR" || type == "gAMA" || type == "sRGB") append_png_chunk(png, type, data);
      }
      append_png_stamp(png, stamp);
      append_png_chunk(png, "acTL", big_endian_32(loop.frames) + big_endian_32(0));  // 0 plays for ever.
    }
    if (chunks.front().data != header) fail("its frames differ in size or depth");
    // The whole size, no offset, the delay, no disposal, and no blending with the frame before.
    append_png_chunk(png, "fcTL",
                     big_endian_32(sequence++) + header.substr(0, 8) + std::string(8, 0) +
                         apng_delay(loop.fps) + std::string(2, 0));
    for (const auto& [type, data] : chunks) {
      if (type != "IDAT") continue;
      append_png_chunk(png, frame == 0 ? type : "fdAT",
                       (frame == 0 ? "" : big_endian_32(sequence++)).append(data));
    }
  }
  append_png_chunk(png, "IEND", "");
  return png;
}

std::string encode_png(const Raster& raster, const Stamp& stamp) {
  // Small enough to stay in the cache, and large beside deflate's window, which starts empty in each band.
  constexpr std::size_t band_bytes = 384 << 10;
  const int band_rows = std::max(8, static_cast<int>(band_bytes / raster.row_bytes()));
  const std::string stream = zlib_stream((raster.height + band_rows - 1) / band_rows, [&](std::size_t band) {
    const int first = static_cast<int>(band) * band_rows;
    return filtered_png_rows(raster, first, std::min(first + band_rows, raster.height));
  });

  std::string png;
  png.reserve(stream.size() + 512);
  append_png_header(png, raster);
  append_png_stamp(png, stamp);
  constexpr std::size_t longest_chunk = std::size_t{1} << 30;
  for (std::size_t at = 0; at < stream.size(); at += longest_chunk) {
    append_png_chunk(png, "IDAT", std::string_view(stream).substr(at, longest_chunk));
  }
  append_png_chunk(png, "IEND", "");
  return png;
}

}  // namespace glint
