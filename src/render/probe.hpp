#pragma once

#include <string>
#include <vector>

#include "integrators/observers/probed_ray.hpp"
#include "scene/scene.hpp"

namespace glint {

struct ProbedPixel {
  int x = 0, y = 0;
  Color color;  ///< As the image has it.
  float alpha = 1;
  int samples = 0;
  /// For the first of them, the rays in depth-first order.
  std::vector<std::vector<ProbedRay>> trees;
};

/// The trees and the total as lines for people.
std::string describe_pixel(const ProbedPixel& pixel, const SceneDescription& scene);

}  // namespace glint
