#include "integrators/path/refracted_shadows.hpp"

#include "shading/reflection.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// What becomes of rays that try a direction inside.
struct Attempt {
  Mask leaves = no_lanes();  ///< They first meet a smooth, refracting surface.
  LaneVec wanted = zero();   ///< The direction that the surface there would bend to the light.
  Float cos_in = 1.0F, cos_out = 0.0F;
  Rgb passed = zero();
  Rays outside{zero(), zero(), 0.0F, 0.0F};
  UInt media_outside = 0U;

  GLINT_INLINE Attempt() = default;
  HWY_NOINLINE Attempt(const SceneTables& tables, const RayPacket& to_light, const LaneVec& direction,
                       Mask active) {
    RayPacket packet = to_light;
    packet.rays.direction = direction;
    packet.active = active;
    Sight sight = Sight::plain();
    sight.glancing = active;
    Interaction at(tables, packet, sight);
    MaterialLanes& m = at.material;
    if (none(at.hit) || !m.uses(feature::transmission)) return;
    leaves = except(at.hit & m.with(feature::transmission),
                    m.with(feature::thin) | at.boundary.hidden | (m.blur > 0.0F));
    conserve_energy(m);
    const Rays& straight = to_light.rays;
    const LaneVec exit = at.surface.below();
    LightSample light;
    light.aim(straight.origin - exit + straight.direction * straight.t_max);
    outside = {exit, light.direction, 0.0F, light.distance};
    media_outside = at.boundary.media_after;

    const Float eta = at.boundary.eta;
    cos_out = -dot(light.direction, at.surface.normal);
    cos_in = sqrt(max(1.0F - (1.0F - cos_out * cos_out) / (eta * eta), 1e-6F));
    wanted = normalized(light.direction * (1.0F / eta) - at.surface.normal * (cos_in - cos_out / eta));
    const Float reflected = select(m.with(feature::fresnel), fresnel_reflectance(cos_in, cos_out, eta), 0.0F);
    passed = at.weight * m.kt * (1.0F - reflected);
  }

  HWY_NOINLINE void take(const Attempt& other, Mask where) {
    leaves |= where;
    wanted = select(where, other.wanted, wanted);
    cos_in = select(where, other.cos_in, cos_in);
    cos_out = select(where, other.cos_out, cos_out);
    passed = select(where, other.passed, passed);
    outside = {select(where, other.outside.origin, outside.origin),
               select(where, other.outside.direction, outside.direction), 0.0F,
               select(where, other.outside.t_max, outside.t_max)};
    media_outside = choose(where, other.media_outside, media_outside);
  }
};

/// Seeks the direction that is the one it wants, by the secant method, from the one that the straight way
/// wants. Returns the last attempt of the lanes that get there.
Attempt settle(const SceneTables& tables, const RayPacket& to_light, Mask seeking, LaneVec& direction) {
  constexpr int most_attempts = 6;
  constexpr float tolerance = 2e-3F, darkest = 1e-4F;
  Attempt settled;
  LaneVec last_wanted = direction, last_miss = direction - to_light.rays.direction;
  for (int i = 0; i < most_attempts && any(seeking); ++i) {
    const Attempt attempt(tables, to_light, direction, seeking);
    seeking &= attempt.leaves & (max_component(attempt.passed) > darkest);
    const LaneVec miss = attempt.wanted - direction, change = miss - last_miss;
    settled.take(attempt, seeking & (dot(miss, miss) < tolerance * tolerance));
    seeking = except(seeking, settled.leaves);
    const Float back = clamp(dot(miss, change) / max(dot(change, change), tiny), -4.0F, 1.0F);
    direction =
        select(seeking, normalized(attempt.wanted - (attempt.wanted - last_wanted) * back), direction);
    last_wanted = attempt.wanted;
    last_miss = miss;
  }
  return settled;
}

}  // namespace

RefractedWay::RefractedWay(const SceneTables& tables, const RayPacket& to_light, Float random) {
  const Attempt straight(tables, to_light, to_light.rays.direction, to_light.active);
  // The straight way may be far longer than the true one.
  const Float chance = clamp(1.5F * sqrt(max_component(straight.passed)), 0.1F, 1.0F);
  direction = straight.wanted;
  bent = straight.leaves;
  const Attempt way = settle(tables, to_light, bent & (random < chance), direction);
  found = way.leaves;
  if (none(found)) return;
  // How the miss changes with the direction tells how far curvature and the light's nearness spread the beam.
  constexpr float step = 4e-3F;
  const Frame frame = Frame::around(direction);
  LaneVec slopes[2];
  for (int i = 0; i < 2; ++i) {
    const LaneVec aside = frame.to_world(Vec3f{i == 0 ? step : 0, i == 0 ? 0 : step, 0});
    const Attempt beside(tables, to_light, normalized(direction + aside), found);
    found &= beside.leaves;
    slopes[i] = (aside - (beside.wanted - way.wanted)) * (1 / step);
  }
  const Float spread = abs(dot(cross(slopes[0], slopes[1]), direction));
  // Near a focus it has no bound.
  found &= (spread > 0.1F) & (way.cos_out > 0.0F) & (way.cos_in > 2e-3F);
  outside = way.outside;
  media_outside = way.media_outside;
  share = only(found, way.passed * (way.cos_out / (way.cos_in * spread * chance)));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
