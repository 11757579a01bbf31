#pragma once

#include "bvh/render_space.hpp"
#include "shading/lights/light_bound.hpp"

namespace glint {

/// A ball that shines outwards.
struct SphereLight {
  Vec3f position;
  float radius;

  static constexpr bool has_surface = true;

  SphereLight(const Light& light, const RenderSpace& space)
      : position(space.point(light.position, light.name_in_errors())), radius(space.distance(light.radius)) {}
  static bool has_size() { return true; }
  Vec3f center() const { return position; }
  LightBound bound(float brightness) const {
    return {.center = position, .half_size = Vec3f::all(radius), .falling = brightness * radius * radius};
  }
  float area() const { return static_cast<float>(4 * pi) * radius * radius; }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shading/lights/light_sample.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Aims the sample evenly at the part of a sphere that a point outside it sees, and returns the density.
inline Float aim_at_sphere(const LaneVec& to_center, Float radius, const Point2& random,
                           LightSample& sample) {
  const Float square_distance = dot(to_center, to_center);
  const Float cap = cap_of_sphere(radius * radius, square_distance);
  const LaneVec local = cone_direction(random, cap);
  sample.direction = Frame::around(normalized(to_center)).to_world(local);
  const Float square_miss = square_distance * (local.x * local.x + local.y * local.y);
  sample.distance =
      max(sqrt(square_distance) * local.z - sqrt(max(radius * radius - square_miss, 0.0F)), 0.0F);
  sample.normal = sample.direction * sample.distance - to_center;
  return (0.5F / pi_f) / cap;
}

inline void sample_kind(const SphereLight& light, Color color, const LaneVec& point, const Point2& random,
                        LightSample& sample) {
  const LaneVec to_light = LaneVec(light.position) - point;
  const Float density = aim_at_sphere(to_light, light.radius, random, sample);
  sample.set_radiance(color, density, dot(to_light, to_light) > light.radius * light.radius);
}

GLINT_INLINE Mask meet_kind(const SphereLight& light, const Rays& rays, Float& t, Float& density) {
  const LaneVec to_light = LaneVec(light.position) - rays.origin;
  const Float t_closest = dot(to_light, rays.direction);
  const LaneVec miss = to_light - rays.direction * t_closest;
  const Float discriminant = light.radius * light.radius - dot(miss, miss);
  t = t_closest - sqrt(abs(discriminant));
  density = (0.5F / pi_f) / cap_of_sphere(light.radius * light.radius, dot(to_light, to_light));
  return discriminant >= 0.0F;
}

GLINT_INLINE PhotonOrigin photon_origin(const SphereLight& light, const Point2& random) {
  const LaneVec normal = cone_direction(random, 2.0F);
  return {LaneVec(light.position) + normal * light.radius, normal};
}
GLINT_INLINE Float intensity(const SphereLight& light, Float cosine) {
  return max(cosine, 0.0F) * (light.area() / pi_f);
}
GLINT_INLINE Float photon_gain(const SphereLight& /*light*/, Float /*travelled*/) { return 1.0F; }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
