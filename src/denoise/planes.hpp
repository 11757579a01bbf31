#pragma once

#include <algorithm>

#include "base/memory.hpp"

namespace glint {

/// The latest rows of an image. Each holds one channel after another, with a margin of zeros at both ends. So
/// kernels load whole packets at any offset of up to `margin`.
class Planes {
 public:
  static constexpr int margin = 48;

  /// A row takes the place of the one `kept` before it.
  Planes(int width, int height, int channels, int kept)
      : width_(width),
        height_(height),
        channels_(channels),
        kept_(std::min(kept, height)),
        // An odd number of cache lines spreads the channels over the cache's sets.
        pitch_((width + 31) / 32 * 32 + 2 * margin + 16),
        values_(pitch_ * channels * kept_) {}

  int width() const { return width_; }
  int height() const { return height_; }
  /// From a value to that of the next channel.
  std::ptrdiff_t pitch() const { return static_cast<std::ptrdiff_t>(pitch_); }
  float* row(int y, int channel = 0) { return values_.data() + start(y, channel); }
  const float* row(int y, int channel = 0) const { return values_.data() + start(y, channel); }

  /// Repeats the first and last pixel of a row in its margins, from this channel on.
  void extend_row(int y, int first_channel = 0) {
    for (int channel = first_channel; channel < channels_; ++channel) {
      float* values = row(y, channel);
      std::fill(values - margin, values, values[0]);
      std::fill(values + width_, values + pitch_ - margin, values[width_ - 1]);
    }
  }

 private:
  std::size_t start(int y, int channel) const {
    return (static_cast<std::size_t>(y % kept_) * channels_ + channel) * pitch_ + margin;
  }

  int width_, height_, channels_, kept_;
  std::size_t pitch_;
  Buffer<float> values_;
};

}  // namespace glint
