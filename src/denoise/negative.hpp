#pragma once

#include <cstring>

#include "base/float_vector.hpp"
#include "glint/image.hpp"

namespace glint {

/// The mean of a pixel's samples, and two measures of the noise of its brightness.
struct Estimate {
  Color mean;
  /// Half of the difference between the means of two halves of the samples. It is noise of just the size of
  /// the mean's own, and stays so under any filter that both go through.
  float imbalance = 0;
  /// As if the samples were independent: steadier, but too high where they are well spread. Negative if there
  /// was one sample.
  float variance = 0;
};

/// What the film keeps of a pixel that is to be denoised. Light is multiplied by alpha.
struct NegativePixel {
  Estimate seen, direct, indirect, glossy;  ///< As in SampleParts. They add up to the colour.
  Estimate albedo;
  Estimate shadow;  ///< Grey. With `solid` it adds up to alpha.
  float solid = 0;
  Color shine;
  Vec3f normal;
  float depth = 0;  ///< Scaled so that it changes by 1 a pixel on a slope of 45 degrees.
  float openness = 0;

  static NegativePixel at(const Image& negative, int x, int y) {
    NegativePixel pixel;
    std::memcpy(static_cast<void*>(&pixel), negative.pixel(x, y), sizeof pixel);
    return pixel;
  }
};

/// A negative is an Image of this many channels, so that checkpoints and ranks pass its tiles on like any.
inline constexpr int negative_channels = sizeof(NegativePixel) / sizeof(float);

inline Color quotient(Color a, Color b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }
inline float brightness_of(Color color) { return (color.x + color.y + color.z) * (1.0F / 3); }

}  // namespace glint
