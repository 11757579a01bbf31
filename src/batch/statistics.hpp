#pragma once

#include <cstdint>
#include <string>

#include "render/results.hpp"

namespace glint {

struct SceneDescription;

struct PhaseSeconds {
  double load = 0;
  double build = 0;
  double render = 0;
  double write = 0;
};

/// Every instance counts.
struct PrimitiveCounts {
  std::uint64_t triangles = 0;
  std::uint64_t spheres = 0;
  std::uint64_t planes = 0;
  std::uint64_t discs = 0;
  std::uint64_t cones = 0;  ///< Cylinders too.
};

PrimitiveCounts count_primitives(const SceneDescription& scene);

/// Of one shot, or summed over many.
struct RenderStatistics {
  std::uint64_t rendered = 0;
  std::uint64_t skipped = 0;
  std::uint64_t failed = 0;
  PhaseSeconds seconds;
  RayCounts rays;
  PrimitiveCounts primitives;

  RenderStatistics& operator+=(const RenderStatistics& other);
};

/// The text of a --stats file. The memory is this process's.
std::string statistics_json(const RenderStatistics& statistics, double total_seconds, const std::string& simd,
                            int threads);

}  // namespace glint
