#pragma once

#include "shading/scene_tables.hpp"

namespace glint {

/// A glowing triangle or sphere, in render space.
struct Emitter {
  Vec3f corner;  ///< Or the sphere's centre.
  Vec3f edges[2];
  float radius = 0;  ///< 0 for a triangle.
  Color radiance;
};

/// The glowing surfaces that the path tracer aims shadow rays at. It finds the others only by hitting them.
struct Emitters {
  std::vector<Emitter> list;
  /// Up to and including each emitter; ends at 1. Each counts by its area times its mean radiance.
  std::vector<double> cumulative;
  /// Times a point's mean radiance, the density by area of choosing it.
  float density_scale = 0;
  /// For each object, whether its surfaces of feature::even_emission are in the list.
  std::vector<bool> listed;

  const Emitter& pick(double random) const {
    return list[std::upper_bound(cumulative.begin(), cumulative.end() - 1, random) - cumulative.begin()];
  }
};

Emitters collect_emitters(const SceneTables& tables);

}  // namespace glint
