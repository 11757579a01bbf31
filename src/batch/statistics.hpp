#pragma once

#include <cstdint>

#include "integrators/results.hpp"
#include "shapes/shape.hpp"

namespace glint {

struct SceneDescription;

struct PhaseSeconds {
  double load = 0;
  double build = 0;
  double render = 0;
  double write = 0;
};

/// For each kind of shape, in the order of shape_traits. Every instance counts.
using PrimitiveCounts = std::array<std::uint64_t, shape_traits.size()>;

PrimitiveCounts count_primitives(const SceneDescription& scene);

/// Of one shot, or summed over many.
struct RenderStatistics {
  std::uint64_t rendered = 0;
  std::uint64_t skipped = 0;
  std::uint64_t failed = 0;
  int samples = 0;  ///< A pixel; of several images, the fewest.
  PhaseSeconds seconds;
  RayCounts rays;
  PrimitiveCounts primitives{};

  RenderStatistics& operator+=(const RenderStatistics& other);
};

}  // namespace glint
