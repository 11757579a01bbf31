#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <string>

#include "image/levels.hpp"

namespace glint {

/// The frames of an animation that repeats for ever. They are fetched one at a time, and perhaps twice.
struct Loop {
  std::size_t frames = 0;
  double fps = 24;
  /// A frame as a PNG file of glint's. All have one size and layout.
  std::function<std::string(std::size_t)> png;

  Bitmap bitmap(std::size_t frame) const { return with_8_bits(decode_bitmap(png(frame), "a frame")); }
  /// When a frame starts, in whole ticks. Rounding the times and not the delays keeps the pace.
  std::int64_t start_of(std::size_t frame, double ticks_a_second) const {
    return std::llround(static_cast<double>(frame) * ticks_a_second / fps);
  }
};

}  // namespace glint
