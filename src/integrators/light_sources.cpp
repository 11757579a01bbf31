#include "integrators/light_sources.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// The chance that an emitting sphere is picked.
GLINT_INLINE Float sphere_chance(Float radius, Float density_by_area) {
  return (4 * pi_f) * radius * radius * density_by_area;
}

GLINT_INLINE Float sky_density_at(const SkyTable& sky, const Point2& at, const LaneVec& direction,
                                  Mask active) {
  Float density = 0.0F;
  for (const int lane : EachLane(active)) density.set(lane, sky.density({at.u[lane], at.v[lane]}));
  return density /
         (2 * pi_f * pi_f * max(sqrt(direction.x * direction.x + direction.z * direction.z), 1e-7F));
}

}  // namespace

void sample_emitter(const Emitters& emitters, const LaneVec& point, const Point2& which, const Point2& where,
                    Mask active, LightSample& sample) {
  LaneVec corner = zero(), edge_u = zero(), edge_v = zero();
  Rgb radiance = zero();
  Float radius = 0.0F;
  for (const int lane : EachLane(active)) {
    const Emitter& emitter = emitters.pick(which.u[lane] + (which.v[lane] - 0.5) * 0x1p-23);
    corner.set(lane, emitter.corner);
    edge_u.set(lane, emitter.edges[0]);
    edge_v.set(lane, emitter.edges[1]);
    radiance.set(lane, emitter.radiance);
    radius.set(lane, emitter.radius);
  }
  const Float by_area = mean(radiance) * emitters.density_scale;
  const Mask sphere = radius > 0.0F;
  const Float reach = sqrt(where.u);
  LaneVec offset = (edge_u * where.v + edge_v * (1.0F - where.v)) * reach;
  LaneVec normal = normalized(cross(edge_u, edge_v));
  if (any(sphere)) {
    normal = select(sphere, cone_direction(where, 2.0F), normal);
    offset = select(sphere, normal * radius, offset);
  }
  const LaneVec to_corner = corner - point;
  sample.aim(to_corner + offset);
  Float density = by_area * square(sample.distance) / max(abs(dot(normal, sample.direction)), 1e-7F);

  const Mask outside = sphere & (dot(to_corner, to_corner) > radius * radius);
  if (any(outside)) {
    LightSample seen;
    density = select(outside, aim_at_sphere(to_corner, radius, where, seen) * sphere_chance(radius, by_area),
                     density);
    sample.direction = select(outside, seen.direction, sample.direction);
    sample.distance = select(outside, seen.distance, sample.distance);
  }
  sample.set_radiance(radiance, density, active);
}

Float emitter_density(const PreparedScene& scene, const Rays& rays, const Interaction& at, Mask active) {
  Mask listed = no_lanes();
  for (Mask left = active & at.material.with(feature::even_emission); any(left);) {
    const HitGroup group = take_hit_group(*scene.tables.geometry, at.hits, left);
    if (scene.emitters.listed[group.object]) listed |= group.lanes;
  }
  const Float by_area = mean(at.material.ke) * scene.emitters.density_scale;
  const Float of_area = by_area * square(at.hits.t) / max(abs(dot(at.surface.facing, rays.direction)), 1e-7F);
  const Float radius = 1.0F / at.hits.curvature();
  const LaneVec to_center = rays.direction * at.hits.t - at.surface.facing * radius;
  const Float of_cone = sphere_chance(radius, by_area) * (0.5F / pi_f) /
                        cap_of_sphere(radius * radius, dot(to_center, to_center));
  return select(
      listed,
      select(except(has_any(at.hits.material, material_flag::curved), at.surface.inside), of_cone, of_area),
      0.0F);
}

void sample_sky(const PreparedScene& scene, const Point2& random, Mask active, LightSample& sample) {
  Point2 at{0.5F, 0.5F};
  for (const int lane : EachLane(active)) {
    const Vec2f place = scene.sky.sample({random.u[lane], random.v[lane]});
    at.u.set(lane, place.x);
    at.v.set(lane, place.y);
  }
  sample.direction = panorama_direction(at);
  sample.distance = render_reach;
  sample.set_radiance(environment_radiance(scene.tables.environment, sample.direction, active),
                      sky_density_at(scene.sky, at, sample.direction, active), active);
}

Float sky_density(const SkyTable& sky, const LaneVec& direction, Mask active) {
  return sky.empty() ? 0.0F : sky_density_at(sky, panorama_coordinates(direction), direction, active);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
