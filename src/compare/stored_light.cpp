#include "compare/stored_light.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "image/display.hpp"

namespace glint {
namespace {

/// By bisection through the encoder itself, so that no tone map needs an inverse. Positive floats are ordered
/// as their bits are.
std::vector<float> level_starts(const Display& display) {
  const int levels = 1 << display.bits;
  std::vector<std::uint32_t> below(levels);
  Image trial(levels, 1);
  const Raster raster = display_raster(trial, display, false);
  std::vector<std::uint8_t> row(raster.row_bytes());
  const std::uint32_t most = std::bit_cast<std::uint32_t>(std::numeric_limits<float>::max()) - 1;
  for (std::uint32_t bit = 1U << 30; bit > 0; bit >>= 1) {
    const auto raised = [&](int level) { return std::min(below[level] | bit, most); };
    for (int level = 0; level < levels; ++level) *trial.pixel(level, 0) = std::bit_cast<float>(raised(level));
    raster.fill_row(0, row.data());
    for (int level = 0; level < levels; ++level) {
      const std::uint8_t* red = &row[level * raster.pixel_bytes()];
      if ((display.bits == 16 ? red[0] << 8 | red[1] : red[0]) < level) below[level] = raised(level);
    }
  }
  std::vector<float> starts(levels);
  for (int level = 1; level < levels; ++level) starts[level] = std::bit_cast<float>(below[level] + 1);
  return starts;
}

}  // namespace

StoredLight::StoredLight(const Bitmap& file, const Display& display) : file_(file) {
  if (file.linear) return;
  Display encoding = display;
  encoding.bits = file.bytes.empty() ? 16 : 8;
  starts_ = level_starts(encoding);
}

float StoredLight::light_of(std::size_t level) const {
  if (level == 0 || level + 1 == starts_.size()) return starts_[level];
  return starts_[level] / 2 + starts_[level + 1] / 2;
}

float StoredLight::read(std::size_t pixel, int channel) const {
  const auto stored = [&](int index) {
    const std::size_t at = 4 * pixel + index;
    return file_.bytes.empty() ? file_.floats[at] : static_cast<float>(file_.bytes[at]) / 255;
  };
  if (channel == 3 || file_.premultiplied) return stored(channel);
  if (starts_.empty()) return stored(channel) * stored(3);
  return light_of(std::lround(stored(channel) * static_cast<float>(starts_.size() - 1))) * stored(3);
}

float StoredLight::rounded(float value, float alpha, int channel) const {
  if (starts_.empty()) return channel == 3 ? alpha : value * alpha;
  const auto top = static_cast<float>(starts_.size() - 1);
  const float stored_alpha = std::round(alpha * top) / top;
  if (channel == 3) return stored_alpha;
  const auto above = std::upper_bound(starts_.begin() + 1, starts_.end(), value);
  return light_of(above - starts_.begin() - 1) * stored_alpha;
}

float StoredLight::ceiling(int channel) const {
  return channel == 3 || starts_.empty() ? std::numeric_limits<float>::max() : starts_.back();
}

}  // namespace glint
