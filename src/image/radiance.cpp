// Radiance's RGBE pictures. A mantissa m stands for m itself, as in ImageMagick and stb, and so 0 and 1 are
// exact; Radiance's own tools read m + 0.5.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "base/vector.hpp"
#include "image/codecs.hpp"
#include "image/header_words.hpp"

namespace glint {
namespace {

using Rgbe = std::array<std::uint8_t, 4>;

/// The exponent's excess of 128, and the mantissa's 8 bits.
constexpr int rgbe_bias = 136;

bool allows_rgbe_runs(std::size_t width) { return width >= 8 && width <= 0x7FFF; }

/// Negative values and NaN become 0.
Rgbe to_rgbe(Color color) {
  const auto limited = [](float value) { return value > 0 ? std::min(double{value}, 0x1.FEp126) : 0; };
  const Vec3 light{limited(color.x), limited(color.y), limited(color.z)};
  int exponent = 0;
  const double fraction = std::frexp(max_component(light), &exponent);
  if (fraction * 256 >= 255.5) ++exponent;
  if (fraction == 0 || exponent <= -128) return {};
  const Vec3 mantissas = light * std::ldexp(256.0, -exponent) + Vec3::all(0.5);
  const auto [red, green, blue] = mantissas.as<std::uint8_t>();
  return {red, green, blue, static_cast<std::uint8_t>(exponent + 128)};
}

/// A count above 128 repeats one byte; any other is followed by that many bytes.
void append_rgbe_runs(const std::vector<Rgbe>& row, int channel, std::string& out) {
  constexpr std::size_t shortest_run = 4;
  const auto run_at = [&](std::size_t x, std::size_t longest) {
    std::size_t length = 1;
    while (length < longest && x + length < row.size() && row[x + length][channel] == row[x][channel])
      ++length;
    return length;
  };
  for (std::size_t x = 0; x < row.size();) {
    if (const std::size_t run = run_at(x, 127); run >= shortest_run) {
      out += {static_cast<char>(128 + run), static_cast<char>(row[x][channel])};
      x += run;
      continue;
    }
    std::size_t end = x + 1;
    while (end < row.size() && end - x < 128 && run_at(end, shortest_run) < shortest_run) ++end;
    out += static_cast<char>(end - x);
    for (; x < end; ++x) out += static_cast<char>(row[x][channel]);
  }
}

std::string pack_rgbe_row(const std::vector<Rgbe>& row) {
  if (!allows_rgbe_runs(row.size())) return {reinterpret_cast<const char*>(row.data()), row.size() * 4};
  std::string out{2, 2, static_cast<char>(row.size() >> 8), static_cast<char>(row.size())};
  for (int channel = 0; channel < 4; ++channel) append_rgbe_runs(row, channel, out);
  return out;
}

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

std::string encode_radiance(const Image& image) {
  std::vector<std::string> rows(image.height());
  for_row_bands(image.width(), image.height(), [&](int first, int end) {
    std::vector<Rgbe> row(image.width());
    for (int y = first; y < end; ++y) {
      for (int x = 0; x < image.width(); ++x) row[x] = to_rgbe(over_black(image, x, y));
      rows[y] = pack_rgbe_row(row);
    }
  });
  std::string file =
      fmt::format("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {} +X {}\n", image.height(), image.width());
  for (const std::string& row : rows) file += row;
  return file;
}

Bitmap decode_radiance(std::string_view bytes) {
  for (std::string_view line = take_radiance_line(bytes); !line.empty(); line = take_radiance_line(bytes)) {
    if (line.starts_with("FORMAT=") && !line.ends_with("32-bit_rle_rgbe")) fail("its pixels are not RGBE");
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
