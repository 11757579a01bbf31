#pragma once

#include <array>

#include "shapes/point_cloud.hpp"

namespace glint {

struct Gaussian {
  Vec3 center;
  Vec3f deviations;           ///< Along its own axes.
  std::array<float, 4> turn;  ///< A quaternion of any length, with its real part first.
  Color color;                ///< In sRGB, from 0 to 1.
  float opacity = 1;          ///< At its centre.
};

/// A solid disc or ball for each, which hides as much as it does. Those that are faint, or stray from the
/// rest, are left out, and there may be none left. All numbers must be finite.
Splats splats_of_gaussians(std::vector<Gaussian> gaussians);

}  // namespace glint
