#pragma once

#include <string>
#include <vector>

#include "integrators/observers/probed_ray.hpp"
#include "scene/scene.hpp"

namespace glint {

struct ProbedSamples {
  std::size_t wanted = 0;  ///< How many trees to keep.
  std::size_t taken = 0;   ///< How many samples the pixel has.
  /// Each sample's rays in depth-first order.
  std::vector<std::vector<ProbedRay>> trees;
};

struct ProbedPixel {
  int x = 0, y = 0;
  ProbedSamples samples;
  Color color;  ///< As the image has it.
  float alpha = 1;
};

/// The trees and the total as lines for people.
std::string describe_pixel(const ProbedPixel& pixel, const SceneDescription& scene);

}  // namespace glint
