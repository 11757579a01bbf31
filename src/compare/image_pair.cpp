#include "compare/image_pair.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "base/parallel.hpp"
#include "base/srgb.hpp"

namespace glint {
namespace {

constexpr float display_white = 65535;

bool has_translucent_pixel(const Bitmap& bitmap, float opaque = 1) {
  if (!bitmap.has_alpha) return false;
  for (std::size_t i = 3; i < bitmap.bytes.size(); i += 4) {
    if (bitmap.bytes[i] != 255) return true;
  }
  for (std::size_t i = 3; i < bitmap.floats.size(); i += 4) {
    if (bitmap.floats[i] != opaque) return true;
  }
  return false;
}

/// Rounds to one of `top_level` + 1 display levels. NaN and infinity stay as they are.
void round_to_display(Bitmap& bitmap, int top_level) {
  parallel_chunks(bitmap.floats.size(), 1 << 18, [&](std::size_t begin, std::size_t end) {
    const double step = display_white / top_level;
    for (std::size_t i = begin; i < end; ++i) {
      if (!std::isfinite(bitmap.floats[i])) continue;
      const double value = std::clamp(bitmap.floats[i], 0.0F, 1.0F);
      const double encoded = bitmap.linear && i % 4 != 3 ? linear_to_srgb(value) : value;
      bitmap.floats[i] = static_cast<float>(std::floor(encoded * top_level + 0.5) * step);
    }
  });
  bitmap.linear = false;
}

void make_black(Bitmap& bitmap, std::size_t pixel, float alpha) {
  for (std::size_t i = 4 * pixel; i < 4 * pixel + 4; ++i) {
    const float value = i % 4 == 3 ? alpha : 0;
    if (bitmap.bytes.empty()) {
      bitmap.floats[i] = bitmap.linear ? value : value * display_white;
    } else {
      bitmap.bytes[i] = static_cast<std::uint8_t>(255 * value);
    }
  }
}

/// A premultiplied colour under no alpha is a glow, which is seen.
bool hides_its_color(const Bitmap& bitmap, std::size_t pixel) {
  if (!bitmap.bytes.empty()) return bitmap.bytes[4 * pixel + 3] == 0;
  const float* values = &bitmap.floats[4 * pixel];
  return values[3] == 0 && (!bitmap.premultiplied || (values[0] == 0 && values[1] == 0 && values[2] == 0));
}

void put_on_one_scale(std::array<Bitmap, 2>& sides) {
  if (sides[0].linear && sides[1].linear) return;
  for (const int side : {0, 1}) {
    const bool to_8_bits = sides[side].linear && !sides[1 - side].bytes.empty();
    sides[side] = with_straight_alpha(std::move(sides[side]));
    round_to_display(sides[side], to_8_bits ? 255 : 65535);
  }
}

float on_common_scale(std::uint8_t level) { return static_cast<float>(level * 257); }
float on_common_scale(float value) { return value; }

double channel_difference(float a, float b) {
  const double difference = std::abs(double{a} - b);
  if (!std::isnan(difference)) return difference;
  return a == b || (std::isnan(a) && std::isnan(b)) ? 0 : std::numeric_limits<double>::infinity();
}

}  // namespace

ImagePair::ImagePair(Bitmap image_bitmap, Bitmap reference_bitmap)
    : sides_{std::move(image_bitmap), std::move(reference_bitmap)},
      translucent_(has_translucent_pixel(sides_[image]) || has_translucent_pixel(sides_[reference])) {
  put_on_one_scale(sides_);
  if (!translucent_ || !same_size()) return;
  for (std::size_t pixel = 0; pixel < static_cast<std::size_t>(width()) * height(); ++pixel) {
    if (!hides_its_color(sides_[image], pixel) || !hides_its_color(sides_[reference], pixel)) continue;
    for (Bitmap& side : sides_) make_black(side, pixel, 0);
  }
}

void ImagePair::ignore(std::span<const PixelArea> areas) {
  if (areas.empty() || !same_size()) return;
  const std::vector<bool> covered = covered_pixels(areas, width(), height());
  for (std::size_t pixel = 0; pixel < covered.size(); ++pixel) {
    if (!covered[pixel]) continue;
    ++ignored_pixels_;
    for (Bitmap& side : sides_) make_black(side, pixel, 1);
  }
  translucent_ = false;
  for (const Bitmap& side : sides_) {
    translucent_ |= has_translucent_pixel(side, side.linear ? 1 : display_white);
  }
}

template <typename Body>
void ImagePair::with_pixels(int side, int x, int y, const Body& body) const {
  const Bitmap& bitmap = sides_[side];
  const std::size_t offset = (static_cast<std::size_t>(y) * bitmap.width + x) * 4;
  bitmap.bytes.empty() ? body(bitmap.floats.data() + offset) : body(bitmap.bytes.data() + offset);
}

bool ImagePair::known_equal(const PixelArea& area) const {
  bool equal = sides_[image].bytes.empty() == sides_[reference].bytes.empty();
  for (int y = area.y; equal && y < area.y + area.height; ++y) {
    with_pixels(image, area.x, y, [&](const auto* a) {
      with_pixels(reference, area.x, y,
                  [&](const void* b) { equal = std::memcmp(a, b, sizeof *a * 4 * area.width) == 0; });
    });
  }
  return equal;
}

void ImagePair::read_pixels(int side, int x, int y, int count, float* rgba) const {
  const float white = linear() ? 1 : display_white;
  with_pixels(side, x, y, [=](const auto* values) {
    for (int i = 0; i < count * 4; ++i) rgba[i] = on_common_scale(values[i]) / white;
  });
}

void ImagePair::differences(int y, std::vector<PixelDifference>& row) const {
  row.resize(std::min(width(image), width(reference)));
  const double white = linear() ? 1 : display_white;
  const double squared_scale = 255 * 255 / (white * white);
  with_pixels(image, 0, y, [&](const auto* a) {
    with_pixels(reference, 0, y, [&](const auto* b) {
      for (std::size_t x = 0; x < row.size(); ++x) {
        double largest = 0, squared = 0;
        for (std::size_t i = 4 * x; i < 4 * x + 4; ++i) {
          const double difference = channel_difference(on_common_scale(a[i]), on_common_scale(b[i]));
          largest = std::max(largest, difference);
          squared += difference * difference;
        }
        // In this order, a whole number of levels comes out exactly.
        row[x] = {largest * 255 / white, squared * squared_scale};
      }
    });
  });
}

}  // namespace glint
