// PPM, PGM and PFM as Netpbm's manual pages define them.
#include <bit>
#include <cmath>
#include <cstring>

#include "image/codecs.hpp"
#include "image/header_words.hpp"

namespace glint {
namespace {

/// The `size` bytes after the one white-space character that ends the header.
const std::uint8_t* netpbm_body(std::string_view file, std::string_view rest, std::size_t size) {
  if (rest.starts_with('#')) rest.remove_prefix(std::min(rest.find_first_of("\r\n"), rest.size()));
  // A header that was written with CRLF throughout ends in two.
  const bool crlf = rest.starts_with("\r\n") && file[file.find('\n') - 1] == '\r';
  const std::size_t gap = crlf ? 2 : 1;
  if (rest.size() < gap + size) fail_truncated_image();
  return reinterpret_cast<const std::uint8_t*>(rest.data() + gap);
}

/// Fills RGBA pixels with one or three values each from `next`.
template <typename Value, typename Next>
void spread_to_rgba(std::span<Value> pixels, int channels, Value opaque, Next next) {
  for (std::size_t i = 0; i < pixels.size(); i += 4) {
    pixels[i] = next();
    pixels[i + 1] = channels == 3 ? next() : pixels[i];
    pixels[i + 2] = channels == 3 ? next() : pixels[i];
    pixels[i + 3] = opaque;
  }
}

template <typename Next>
void store_netpbm_levels(Bitmap& bitmap, int channels, int most, Next next) {
  const auto checked = [&] {
    const int level = next();
    if (level < 0 || level > most)
      fail("the value {} is not between 0 and the stated maximum {}", level, most);
    return level;
  };
  if (255 % most == 0) {
    bitmap.bytes.resize(value_count(bitmap));
    spread_to_rgba<std::uint8_t>(bitmap.bytes, channels, 255,
                                 [&, step = 255 / most] { return checked() * step; });
  } else {
    bitmap.floats.resize(value_count(bitmap));
    spread_to_rgba<float>(bitmap.floats, channels, 1, [&] { return static_cast<float>(checked()) / most; });
  }
}

Bitmap read_netpbm_size(HeaderWords& words, double most_pixels) {
  if (words.word().size() != 2) fail("no space after the first two letters");
  const auto width = words.number<std::int64_t>("the width");
  return sized_bitmap(width, words.number<std::int64_t>("the height"), most_pixels);
}

/// Leaves `bytes` at what follows the image.
Bitmap take_netpbm_image(std::string_view& bytes) {
  const int channels = bytes[1] == '3' || bytes[1] == '6' ? 3 : 1;
  HeaderWords words(bytes);
  Bitmap bitmap = read_netpbm_size(words, static_cast<double>(bytes.size()) / channels);
  const int most = words.number<int>("the maximum value");
  if (most < 1 || most > 65535) fail("the maximum value must be from 1 to 65535, not {}", most);
  if (bytes[1] < '4') {
    store_netpbm_levels(bitmap, channels, most, [&] { return words.number<int>("a pixel's value"); });
    bytes = words.rest();
    return bitmap;
  }
  const bool wide = most > 255;
  const std::uint8_t* in =
      netpbm_body(bytes, words.rest(), value_count(bitmap) / 4 * channels * (wide ? 2 : 1));
  store_netpbm_levels(bitmap, channels, most, [&] {
    const int first = *in++;
    return wide ? first * 256 + *in++ : first;
  });
  bytes.remove_prefix(reinterpret_cast<const char*>(in) - bytes.data());
  return bitmap;
}

}  // namespace

std::string encode_ppm(const Raster& raster, const Stamp& stamp) {
  // The comment shares the first line, so that readers who count lines still find the size in the second.
  std::string file =
      fmt::format("P6 # {}\n{} {}\n{}\n", stamp.text(), raster.width, raster.height, (1 << raster.bits) - 1);
  const std::size_t header = file.size();
  file.resize(header + raster.row_bytes() * raster.height);
  fill_rows(raster, reinterpret_cast<std::uint8_t*>(file.data() + header));
  return file;
}

std::string encode_pfm(const Image& image, const Stamp& /*stamp*/) {
  // The scale's sign gives the byte order, and rows go from the bottom up.
  const char* scale = std::endian::native == std::endian::little ? "-1.0" : "1.0";
  std::string file = fmt::format("PF\n{} {}\n{}\n", image.width(), image.height(), scale);
  const std::size_t header = file.size();
  const std::size_t row_bytes = sizeof(Color) * image.width();
  file.resize(header + row_bytes * image.height());
  for_row_bands(image.width(), image.height(), [&](int first, int end) {
    for (int y = first; y < end; ++y) {
      char* row = file.data() + header + (image.height() - 1 - y) * row_bytes;
      for (int x = 0; x < image.width(); ++x) {
        const Color color = over_black(image, x, y);
        std::memcpy(row + x * sizeof color, &color, sizeof color);
      }
    }
  });
  return file;
}

Bitmap decode_netpbm(std::string_view bytes) { return take_netpbm_image(bytes); }

void list_netpbm_planes(std::string_view bytes, ImagePlanes& planes) {
  do {
    planes.add(fmt::format("image {}", planes.list.size() + 1), take_netpbm_image(bytes));
    bytes.remove_prefix(std::min(bytes.find_first_not_of(" \t\r\n"), bytes.size()));
  } while (bytes.size() > 2 && bytes[0] == 'P' &&
           std::string_view("2356").find(bytes[1]) != std::string_view::npos);
}

Bitmap decode_pfm(std::string_view bytes) {
  const int channels = bytes[1] == 'F' ? 3 : 1;
  HeaderWords words(bytes);
  Bitmap bitmap = read_netpbm_size(words, static_cast<double>(bytes.size()) / (4 * channels));
  // The scale's size only names a unit.
  const auto scale = words.number<double>("the scale");
  if (scale == 0 || !std::isfinite(scale)) fail("the scale {} gives no byte order", scale);
  const bool swapped = (scale < 0) != (std::endian::native == std::endian::little);
  const std::uint8_t* in = netpbm_body(bytes, words.rest(), value_count(bitmap) * channels);
  bitmap.linear = true;
  bitmap.floats.resize(value_count(bitmap));
  const std::size_t row_size = std::size_t{4} * bitmap.width;
  for (int y = bitmap.height - 1; y >= 0; --y) {
    spread_to_rgba<float>(std::span(bitmap.floats).subspan(y * row_size, row_size), channels, 1, [&] {
      std::uint32_t bits = 0;
      std::memcpy(&bits, in, sizeof bits);
      in += sizeof bits;
      return std::bit_cast<float>(swapped ? __builtin_bswap32(bits) : bits);
    });
  }
  return bitmap;
}

}  // namespace glint
