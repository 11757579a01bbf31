#pragma once

#include "scene/scene.hpp"

namespace glint {

/// Coordinates in render space stay below this, so that their squares fit a float.
inline constexpr float render_reach = 1e15F;

/// The kernels work in floats, which are dense only near zero. So the scene is moved and scaled, in double,
/// until what the camera sees lies near the origin and has a size of about 1.
struct RenderSpace {
  Vec3 origin;
  double scale = 1;  ///< A power of two, so scaling is exact.

  static RenderSpace of(const SceneDescription& scene);
  /// Centres the bounds and gives them a size of about 1.
  static RenderSpace around(const Bounds& bounds);

  /// Whether its floats serve a camera whose own space is `ideal`, being at most `most` times as coarse. At
  /// 1,024 they lose 10 of their 24 bits, which is a tenth of a pixel at the nearest object.
  bool is_fine_enough_for(const RenderSpace& ideal, double most) const;

  Transform from_world() const {
    return Transform::scaling(Vec3::all(scale)) * Transform::translation(-origin);
  }
  /// Throws Error, which names `what`, if the point is out of reach.
  Vec3f point(Vec3 world, const std::string& what) const;
  float distance(double world) const {
    return static_cast<float>(std::min<double>(world * scale, render_reach));
  }
  Vec3 to_world(Vec3f point) const { return point.as<double>() / scale + origin; }
};

/// Throws Error, which names `what`, if these bounds in render space are out of reach.
void require_within_reach(const Bounds& bounds, const std::string& what);

}  // namespace glint
