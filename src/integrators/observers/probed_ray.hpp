#pragma once

#include <optional>
#include <vector>

#include "base/vector.hpp"
#include "integrators/results.hpp"

namespace glint {

/// What one light adds to a hit's local colour.
struct ProbedLight {
  LightOrigin source = LightOrigin::light;
  std::size_t index = 0;            ///< Among the scene's lights.
  std::optional<Color> visibility;  ///< None if the light does not shine on this side.
  Color diffuse, specular;
};

/// In the world's units. Normals face the ray.
struct ProbedHit {
  std::size_t object = 0;
  std::optional<std::uint32_t> triangle;
  std::size_t material = 0;
  double distance = 0;
  Vec3 point;
  Vec3f normal, true_normal;
  bool inside = false;
  std::optional<Vec2f> uv;
  Color kd, ks, km, kt;  ///< With textures applied.
  Color emitted;
  std::optional<Color> ambient;  ///< If the integrator has such a term.
  std::vector<ProbedLight> lights;
  float depth_cue = 1;  ///< The share that is not replaced by the cue's colour.
};

struct ProbedRay {
  RayKind kind = RayKind::camera;
  int depth = 0;
  Vec3 origin;
  Vec3f direction;
  Color weight;  ///< Its colour counts this much in the sample.
  std::optional<ProbedHit> hit;
  Color background;                ///< Of the environment and of lights that it sees directly.
  std::optional<Color> scattered;  ///< What a medium turns into it on its way.
  Color contribution;              ///< To the sample, without its children.
};

}  // namespace glint
