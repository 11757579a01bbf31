#pragma once

#include <map>

#include "scene/scene.hpp"

namespace glint {

/// Follows a few rays through a scene's meshes by brute force, before there is a tree to do it fast.
class SightLines {
 public:
  /// In multiples of the ray's direction.
  struct View {
    double start = 0;  ///< The last single-sided back that the ray looks through, or 0.
    double end = 0;    ///< What it sees.
  };

  explicit SightLines(const SceneDescription& scene);

  const Bounds& bounds() const { return bounds_; }
  /// Nothing if the ray sees no opaque mesh.
  std::optional<View> view(const Vec3& origin, const Vec3& direction) const;
  /// To either side of the first opaque mesh, or infinity.
  double free_distance(const Vec3& origin, const Vec3& direction) const;

 private:
  struct Crossing {
    double distance;
    bool seen;
  };
  std::vector<Crossing> crossings(const Vec3& origin, const Vec3& direction) const;

  const SceneDescription& scene_;
  std::map<const Mesh*, Bounds> mesh_bounds_;
  Bounds bounds_;
};

}  // namespace glint
