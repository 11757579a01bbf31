#pragma once

#include "base/vector.hpp"

namespace glint {

struct NoiseSample {
  double value;
  Vec3 gradient;
};

/// One octave of the `noise` texture's function, in double.
NoiseSample gradient_noise(const Vec3& point);

/// Bounds on its size, and on that of its first and second derivatives along unit vectors. Each is the
/// greatest over a fine grid in a cell, with the worst of the twelve gradients at each corner, rounded up.
namespace noise_limit {
inline constexpr double value = 1.04, slope = 3.8, curvature = 14.6;
}

}  // namespace glint
