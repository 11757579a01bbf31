#pragma once

#include <span>

#include "shading/scene_tables.hpp"

namespace glint {

/// A sphere around mirrors or glass.
struct PhotonTarget {
  Vec3f center;
  float radius = 0;
  std::uint32_t last_id = 0;  ///< It stands for the primitives after those of the target before, up to this.
  float relevance = 1;        ///< Below 1 if it lies far from all that the camera sees.
};

/// What photons are aimed at. A photon counts only if the first surface to turn it belongs to its own target,
/// so any number of targets may overlap. Those aimed at a source's focus count wherever they are turned.
struct PhotonTargets {
  struct IdRange {
    std::uint32_t first, last;
  };

  std::vector<PhotonTarget> list;  ///< By id; then that of all planes.
  std::size_t bounded = 0;         ///< How many come before that of the planes.
  std::vector<IdRange> unbounded;  ///< The planes, and the solids that they leave open.
  /// Sunlight starts this far before its target's centre, outside all bounded objects.
  float run_up = 0;

  /// The index of the target that a hit belongs to.
  std::size_t owner_of(std::uint32_t id) const;
};

/// `seen` are points all over the picture. Solids of the index of air count only with `in_medium`.
PhotonTargets find_photon_targets(const SceneTables& tables, Vec3f eye, std::span<const Vec3f> seen,
                                  bool in_medium);

}  // namespace glint
