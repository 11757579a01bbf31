// Radiance's RGBE pictures. A mantissa m stands for m itself, as in ImageMagick and stb, and so 0 and 1 are
// exact; Radiance's own tools read m + 0.5.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "image/codecs.hpp"
#include "image/header_words.hpp"

namespace glint {
namespace {

using Rgbe = std::array<std::uint8_t, 4>;

/// The exponent's excess of 128, and the mantissa's 8 bits.
constexpr int rgbe_bias = 136;

bool allows_rgbe_runs(std::size_t width) { return width >= 8 && width <= 0x7FFF; }

class RgbeRows {
 public:
  explicit RgbeRows(std::string_view bytes) : rest_(bytes) {}

  void read(std::vector<Rgbe>& row) {
    if (!allows_rgbe_runs(row.size()) || !rest_.starts_with("\2\2") || rest_.size() < 4 ||
        (rest_[2] & 128) != 0) {
      return read_pixels(row);
    }
    const Rgbe start = next_pixel();
    if (start[2] * 256U + start[3] != row.size()) fail("a row's length is not the image's width");
    for (int channel = 0; channel < 4; ++channel) read_runs(row, channel);
  }

 private:
  std::uint8_t next_byte() {
    if (rest_.empty()) fail_truncated_image();
    const char byte = rest_[0];
    rest_.remove_prefix(1);
    return byte;
  }

  Rgbe next_pixel() { return {next_byte(), next_byte(), next_byte(), next_byte()}; }

  void read_runs(std::vector<Rgbe>& row, int channel) {
    for (std::size_t x = 0; x < row.size();) {
      const std::size_t code = next_byte();
      const bool repeats = code > 128;
      const std::size_t end = x + (repeats ? code - 128 : code);
      if (end == x || end > row.size()) fail("a run does not fit its row");
      const std::uint8_t first = next_byte();
      row[x++][channel] = first;
      for (; x < end; ++x) row[x][channel] = repeats ? first : next_byte();
    }
  }

  /// Whole pixels. Mantissas of 1, 1, 1 repeat the one before; each such mark in a row is a higher digit.
  void read_pixels(std::vector<Rgbe>& row) {
    int shift = 0;
    for (std::size_t x = 0; x < row.size();) {
      const Rgbe pixel = next_pixel();
      if (pixel[0] != 1 || pixel[1] != 1 || pixel[2] != 1) {
        row[x++] = pixel;
        shift = 0;
        continue;
      }
      const std::size_t count = std::size_t{pixel[3]} << shift;
      if (x == 0 || shift > 8 || x + count > row.size()) fail("a run does not fit its row");
      std::fill_n(row.begin() + x, count, row[x - 1]);
      x += count;
      shift += 8;
    }
  }

  std::string_view rest_;
};

/// Takes a line off the front, without its ending.
std::string_view take_radiance_line(std::string_view& bytes) {
  const std::size_t end = bytes.find('\n');
  if (end == std::string_view::npos) fail_truncated_image();
  const std::string_view line = bytes.substr(0, end);
  bytes.remove_prefix(end + 1);
  return line.substr(0, line.find_last_not_of("\r ") + 1);
}

/// What a header line says that the light was multiplied by.
Color radiance_exposure(std::string_view line) {
  const bool per_color = line.starts_with("COLORCORR=");
  if (!per_color && !line.starts_with("EXPOSURE=")) return Color::all(1);
  HeaderWords words(line.substr(line.find('=') + 1));
  Color factors;
  try {
    for (int c = 0; c < 3; ++c)
      factors[c] = c == 0 || per_color ? words.number<float>("a factor") : factors.x;
  } catch (const Error&) {
    return Color::all(1);
  }
  return factors;
}

/// One half of a line such as "-Y 360 +X 640", which is the usual order: top down, left to right.
struct RadianceAxis {
  explicit RadianceAxis(HeaderWords& words)
      : name(words.word()), size(words.number<std::int64_t>("the size")) {
    if (name != "-Y" && name != "+Y" && name != "-X" && name != "+X") fail("no size follows the header");
  }

  bool vertical() const { return name[1] == 'Y'; }

  /// How many pixels into the bitmap the file's `index` on this axis lies.
  std::size_t offset(std::int64_t index, int width) const {
    const bool reversed = name == "+Y" || name == "-X";
    return (reversed ? size - 1 - index : index) * (vertical() ? width : 1);
  }

  std::string_view name;
  std::int64_t size;
};

}  // namespace

Bitmap decode_radiance(std::string_view bytes) {
  Color exposure = Color::all(1);
  for (std::string_view line = take_radiance_line(bytes); !line.empty(); line = take_radiance_line(bytes)) {
    if (line.starts_with("FORMAT=") && !line.ends_with("32-bit_rle_rgbe")) fail("its pixels are not RGBE");
    const Color product = exposure * radiance_exposure(line);
    const auto is_sensible = [](float factor) { return factor > 1e-20F && factor < 1e20F; };
    if (is_sensible(product.x) && is_sensible(product.y) && is_sensible(product.z)) exposure = product;
  }
  HeaderWords words(take_radiance_line(bytes));
  const RadianceAxis outer(words);
  const RadianceAxis inner(words);
  if (outer.vertical() == inner.vertical()) fail("the size names one axis twice");
  // Eight bytes hold 127 pixels at most; the older runs hold up to twice that in four.
  Bitmap bitmap =
      sized_bitmap((outer.vertical() ? inner : outer).size, (outer.vertical() ? outer : inner).size,
                   static_cast<double>(bytes.size()) * 64);
  bitmap.linear = true;
  bitmap.exposure = {exposure.x, exposure.y, exposure.z};
  bitmap.floats.resize(value_count(bitmap));
  std::array<double, 256> units{};
  for (int exponent = 1; exponent < 256; ++exponent) units[exponent] = std::ldexp(1.0, exponent - rgbe_bias);

  RgbeRows rows(bytes);
  std::vector<Rgbe> row(inner.size);
  for (std::int64_t i = 0; i < outer.size; ++i) {
    rows.read(row);
    for (std::int64_t j = 0; j < inner.size; ++j) {
      float* pixel = &bitmap.floats[4 * (outer.offset(i, bitmap.width) + inner.offset(j, bitmap.width))];
      for (int c = 0; c < 3; ++c) pixel[c] = static_cast<float>(row[j][c] * units[row[j][3]]);
      pixel[3] = 1;
    }
  }
  return bitmap;
}

}  // namespace glint
