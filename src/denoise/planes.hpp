#pragma once

#include <algorithm>

#include "base/memory.hpp"

namespace glint {

/// An image whose rows hold one channel after another, each with a margin of zeros at both ends. So kernels
/// load whole packets at any offset of up to `margin`.
class Planes {
 public:
  static constexpr int margin = 48;

  Planes(int width, int height, int channels)
      : width_(width),
        height_(height),
        channels_(channels),
        // An odd number of cache lines spreads the channels over the cache's sets.
        pitch_((width + 31) / 32 * 32 + 2 * margin + 16),
        values_(pitch_ * channels * height) {}

  int width() const { return width_; }
  int height() const { return height_; }
  /// From a value to that of the next channel.
  std::ptrdiff_t pitch() const { return static_cast<std::ptrdiff_t>(pitch_); }
  float* row(int y, int channel = 0) { return values_.data() + start(y, channel); }
  const float* row(int y, int channel = 0) const { return values_.data() + start(y, channel); }

  /// Repeats the first and last pixel of a row in its margins.
  void extend_row(int y) {
    for (int channel = 0; channel < channels_; ++channel) {
      float* values = row(y, channel);
      std::fill(values - margin, values, values[0]);
      std::fill(values + width_, values + pitch_ - margin, values[width_ - 1]);
    }
  }

 private:
  std::size_t start(int y, int channel) const {
    return (static_cast<std::size_t>(y) * channels_ + channel) * pitch_ + margin;
  }

  int width_, height_, channels_;
  std::size_t pitch_;
  Buffer<float> values_;
};

}  // namespace glint
