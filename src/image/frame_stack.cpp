#include "image/frame_stack.hpp"

#include <algorithm>
#include <cmath>

#include "image/codecs.hpp"

namespace glint {
namespace {

/// Porter and Duff's "over", for straight alpha.
template <typename Value>
void lay_pixel(const Value* top, Value* below, bool blends) {
  constexpr float opaque = std::is_integral_v<Value> ? 255 : 1;
  if (!blends || top[3] == opaque) return static_cast<void>(std::copy_n(top, 4, below));
  if (top[3] == 0) return;
  const float behind = below[3] * (1 - top[3] / opaque), alpha = top[3] + behind;
  for (int c = 0; c < 4; ++c) {
    const float value = c == 3 ? alpha : (top[c] * top[3] + below[c] * behind) / alpha;
    below[c] = static_cast<Value>(std::is_integral_v<Value> ? std::round(value) : value);
  }
}

}  // namespace

void FrameStack::lay(const Bitmap& patch, int x, int y, bool blends, Disposal disposal) {
  const auto lay_values = [&](auto& values, const auto& patch_values) {
    const auto at = [](const Bitmap& bitmap, int column, int row) {
      return 4 * (static_cast<std::size_t>(row) * bitmap.width + column);
    };
    if (disposal_ == Disposal::restored) std::swap(shown_, before_);
    values.resize(value_count(shown_));
    for (int row = area_.y; disposal_ == Disposal::cleared && row < area_.y + area_.height; ++row)
      std::fill_n(values.data() + at(shown_, area_.x, row), 4 * area_.width, 0);
    if (disposal == Disposal::restored) before_ = shown_;

    area_ = PixelArea{x, y, patch.width, patch.height}.within({0, 0, shown_.width, shown_.height});
    if (area_.empty()) area_ = {};
    for (int row = 0; row < area_.height; ++row) {
      for (int column = 0; column < area_.width; ++column)
        lay_pixel(&patch_values[at(patch, column, row)], &values[at(shown_, x + column, y + row)], blends);
    }
  };
  patch.bytes.empty() ? lay_values(shown_.floats, patch.floats) : lay_values(shown_.bytes, patch.bytes);
  disposal_ = disposal;
}

}  // namespace glint
