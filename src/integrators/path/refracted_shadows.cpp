#include "integrators/path/refracted_shadows.hpp"

#include "shading/reflection.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

HWY_NOINLINE Mask ways_out(const Interaction& at) {
  if (none(at.hit) || !at.material.uses(feature::transmission)) return no_lanes();
  return except(at.hit & at.material.with(feature::transmission),
                at.material.with(feature::thin) | at.boundary.hidden);
}

/// Of the angle inside, for light that meets the surface from outside at the angle of `cos_out`.
GLINT_INLINE Float cosine_inside(Float cos_out, Float eta) {
  return sqrt(max(1.0F - (1.0F - cos_out * cos_out) / (eta * eta), 1e-6F));
}

}  // namespace

void RefractedLight::find(const SceneTables& tables, const Rays& to_light, UInt media, Mask active) {
  RayPacket packet;
  start_packet(0, lanes, packet);
  packet.rays = to_light;
  packet.media = media;
  packet.active = active;
  const Interaction straight(tables, packet, Sight::plain());
  tried = ways_out(straight);
  if (none(tried)) return;
  const LaneVec& l = to_light.direction;
  const Float slant = -dot(l, straight.surface.normal), eta = straight.boundary.eta;
  direction = only(tried, normalized(l * (1.0F / eta) -
                                     straight.surface.normal * (cosine_inside(slant, eta) - slant / eta)));

  packet.rays.direction = direction;
  packet.active = tried;
  Interaction exit(tables, packet, Sight::plain());
  Mask lit = ways_out(exit);
  if (none(lit)) return;
  conserve_energy(exit.material);
  LightSample outside;
  const LaneVec origin = exit.surface.below();
  outside.aim(to_light.origin - origin + l * to_light.t_max);
  const Float cos_out = -dot(outside.direction, exit.surface.normal),
              cos_in = cosine_inside(cos_out, exit.boundary.eta);
  const Float reflected = select(exit.material.with(feature::fresnel),
                                 fresnel_reflectance(cos_in, cos_out, exit.boundary.eta), 0.0F);
  // Refraction widens the beam by the ratio of the cosines.
  Rgb passed = exit.weight * exit.material.kt * ((1.0F - reflected) * cos_out / cos_in);
  lit = attenuate_again(tables, {origin, outside.direction, 0.0F, outside.distance}, lit & (cos_out > 0.0F),
                        {exit.boundary.media_after, Passage::unbent}, passed);
  share = only(lit, passed);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
