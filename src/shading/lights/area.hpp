#pragma once

#include "bvh/render_space.hpp"

namespace glint {

/// A parallelogram that shines to one side.
struct AreaLight {
  Vec3f corner, normal;
  std::array<Vec3f, 2> edges;
  std::array<Vec3f, 2> duals;  ///< Their dot products with an offset from the corner are shares of the edges.
  float area;

  static constexpr bool has_surface = true;

  AreaLight(const Light& light, const RenderSpace& space)
      : corner(space.point(light.position, light.name_in_errors())) {
    space.point(light.position + light.edges[0] + light.edges[1], light.name_in_errors());
    const Vec3 u = light.edges[0] * space.scale, v = light.edges[1] * space.scale;
    const Vec3 unit = normalized(cross(u, v));
    const double size = std::max(length(cross(u, v)), 1e-30);
    normal = unit.as<float>();
    edges = {u.as<float>(), v.as<float>()};
    duals = {(cross(v, unit) / size).as<float>(), (cross(unit, u) / size).as<float>()};
    area = static_cast<float>(size);
  }
  static bool has_size() { return true; }
  Vec3f center() const { return corner + (edges[0] + edges[1]) * 0.5F; }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shading/lights/light_sample.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

inline void sample_kind(const AreaLight& light, Color color, const LaneVec& point, const Point2& random,
                        LightSample& sample) {
  sample.aim(LaneVec(light.corner) - point + LaneVec(light.edges[0]) * random.u +
             LaneVec(light.edges[1]) * random.v);
  const Float cosine = -dot(sample.direction, LaneVec(light.normal));
  sample.set_radiance(color, square(sample.distance) / (light.area * cosine), cosine > 1e-6F);
}

GLINT_INLINE Mask meet_kind(const AreaLight& light, const Rays& rays, Float& t, Float& density) {
  const LaneVec to_light = LaneVec(light.corner) - rays.origin;
  const Float cosine = -dot(rays.direction, LaneVec(light.normal));
  t = -dot(to_light, LaneVec(light.normal)) / cosine;
  const LaneVec offset = rays.direction * t - to_light;
  Mask within = cosine > 1e-6F;
  for (const Vec3f& dual : light.duals) within &= abs(dot(offset, LaneVec(dual)) - 0.5F) <= 0.5F;
  density = t * t / (light.area * cosine);
  return within;
}

GLINT_INLINE PhotonOrigin photon_origin(const AreaLight& light, const Point2& random) {
  return {LaneVec(light.corner) + (LaneVec(light.edges[0]) * random.u + LaneVec(light.edges[1]) * random.v),
          light.normal};
}
GLINT_INLINE Float intensity(const AreaLight& light, Float cosine) {
  return max(cosine, 0.0F) * (light.area / pi_f);
}
GLINT_INLINE Float photon_gain(const AreaLight& /*light*/, Float /*travelled*/) { return 1.0F; }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
