#include "integrators/path/met_light.hpp"

#include "integrators/guiding/sky_aim.hpp"
#include "prepare/photon_sources.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Whether a point lies on a glowing triangle, to within `reach` of its plane. If so, gives the weights of
/// the second and third corner.
bool lies_on(const Emitter& emitter, Vec3f point, Vec3f normal, float reach, Vec2f& weights) {
  const auto& [u, v] = emitter.edges;
  const Vec3f area = cross(u, v), offset = point - emitter.corner;
  const float square_area = dot(area, area);
  if (!(square_area > 0) || std::abs(dot(offset, normal)) > reach ||
      std::abs(dot(normalized(area), normal)) < 0.9999F)
    return false;
  weights = {dot(cross(offset, v), area) / square_area, dot(cross(u, offset), area) / square_area};
  return weights.x >= 0 && weights.y >= 0 && weights.x + weights.y <= 1;
}

}  // namespace

MetLight::MetLight(const TraceTask& task)
    : task_(task), scene_(task.scene), has_lamps_(task.scene.light_groups.has_surfaces) {
  for (const std::uint32_t index : scene_.light_groups.single)
    has_lamps_ = has_lamps_ || scene_.tables.lights[index].samples > 0;
}

/// Of light that a shadow ray from the last bounce finds with `light_density`.
Float MetLight::share(const PathPacket& packet, Float light_density) const {
  const LightStrategy strategy = scene_.settings.strategy;
  if (strategy == LightStrategy::materials) return 1.0F;
  return select(
      (packet.bounce_density > 0.0F) & (light_density > 0.0F),
      strategy == LightStrategy::lights ? 0.0F : power_heuristic(packet.bounce_density, light_density), 1.0F);
}

Float MetLight::share_of_lamp(const PathPacket& packet, Float light_density) const {
  if (scene_.settings.strategy == LightStrategy::materials) return 1.0F;
  return select(equal(packet.bounce_density, turned::out_of_medium), 0.0F, share(packet, light_density));
}

Rgb MetLight::sky(const PathPacket& packet, const Interaction& at) const {
  if (SkyAim::is_dark(scene_.tables.environment)) return zero();
  const Mask aimed =
      at.missed & (packet.bounce_density > 0.0F) & (scene_.sky.empty() ? packet.diffused() : at.missed);
  Float density = 0.0F;
  if (any(aimed)) {
    const LaneVec from = packet.bounce_point();
    density = SkyAim(task_, {from, packet.bounce_normal, aimed}, packet.bounce_region,
                     equal(packet.spreads, 1U), no_lanes())
                  .density(packet.rays.direction, aimed);
  }
  return only(at.missed, environment_radiance(scene_.tables.environment, packet.rays.direction, at.missed) *
                             share(packet, density));
}

Mask MetLight::counting(const PathPacket& packet, const LightRecord& light) const {
  Mask active = light.visible ? packet.active : except(packet.active, packet.seen_directly());
  if (sends_photons(light, scene_.settings))
    active =
        except(active, except(packet.diffused() & (packet.bounce_density < 0.0F), packet.spread_by_medium()));
  return active;
}

Rgb MetLight::lamps(const PathPacket& packet, const Interaction& at, const Flight& flight) {
  const SceneTables& tables = scene_.tables;
  const LightGroups& groups = scene_.light_groups;
  const Rays from_bounce{packet.bounce_point(), packet.rays.direction, packet.rays.t_min + packet.passed,
                         at.hits.t + packet.passed};
  Rgb total = zero();
  const auto meet = [&](const LightRecord& light, Mask active, const auto& chance) HWY_ATTR {
    Float t, density;
    const Mask through = pass_through_light(light, from_bounce, active & counting(packet, light), t, density);
    if (none(through)) return;
    Rgb weight = at.weight_at(tables, packet, t - packet.passed, through);
    if (any(flight.within)) weight = weight * flight.gain_at(t - packet.passed);
    total += only(through, Rgb(light.color) * weight * share_of_lamp(packet, density * chance()));
  };
  for (const std::uint32_t index : groups.single) {
    const LightRecord& light = tables.lights[index];
    if (light.has_surface) meet(light, packet.active, [] { return 1.0F; });
    const DirectionalLight* sun = light.sun();
    if (sun == nullptr || !sun->has_size() || scene_.settings.strategy != LightStrategy::both) continue;
    const Mask sunlit =
        at.missed & (packet.bounce_density > 0.0F) & points_at_sun(*sun, packet.rays.direction);
    if (none(sunlit)) continue;
    const float density = sun_density(*sun);
    total +=
        only(sunlit, Rgb(sun->spread(light.color) * (pi_f * density)) * at.weight * share(packet, density));
  }
  if (!groups.has_surfaces) return total;
  for (const int lane :
       EachLane(groups.has_visible ? packet.active : except(packet.active, packet.seen_directly()))) {
    groups.tree.find_along(packet.rays.origin[lane], packet.rays.direction[lane], at.hits.t[lane],
                           candidates_);
    const auto picks = static_cast<float>(packet.spreads[lane] == 1 ? first_picks : 1);
    const Vec3f point = from_bounce.origin[lane], normal = packet.bounce_normal[lane];
    for (const std::uint32_t source : candidates_) {
      meet(tables.lights[groups.pooled[source]], mask_of(1U << lane),
           [&] { return picks * groups.tree.chance(source, point, normal); });
    }
  }
  return total;
}

/// Rounding decides whether a ray hits a ceiling or the lamp that lies in its plane. The lamp shines either
/// way.
void MetLight::find_flush_emitters(const PathPacket& packet, const Interaction& at, UInt& index, Mask& listed,
                                   Rgb& glow) {
  const Emitters& emitters = scene_.emitters;
  const Surface& surface = at.surface;
  const Float reach = 4.0F * surface.margin;
  const LightBound& all = emitters.tree.bound();
  const Mask near =
      except(at.hit, at.material.with(feature::emission | feature::transmission)) &
      (max_component(abs(surface.point - LaneVec(all.center)) - LaneVec(all.half_size)) <= reach);
  if (none(near)) return;
  EmitterLanes met;
  Point2 weights{0.0F, 0.0F};
  std::uint32_t flush = 0;
  for (const int lane : EachLane(near)) {
    emitters.tree.find_near(surface.point[lane], reach[lane], candidates_);
    for (const std::uint32_t candidate : candidates_) {
      Vec2f place;
      if (!lies_on(emitters.list[candidate], surface.point[lane], surface.facing[lane], reach[lane], place))
        continue;
      met.set(lane, emitters.list[candidate]);
      weights.u.set(lane, place.x);
      weights.v.set(lane, place.y);
      index.set(lane, candidate);
      flush |= 1U << lane;
      break;
    }
  }
  if (flush == 0) return;
  listed |= mask_of(flush);
  glow = select(
      mask_of(flush),
      met.glow(scene_.tables, packet.rays.origin, packet.rays.direction, at.hits.t, weights, at.cone_width),
      glow);
}

Rgb MetLight::emitted(const PathPacket& packet, const Interaction& at) {
  const Emitters& emitters = scene_.emitters;
  Rgb glow = only(at.hit, at.material.ke);
  if (emitters.list.empty()) return glow;
  UInt index = 0U;
  std::uint32_t found = 0;
  for (const int lane :
       EachLane(except(at.hit & at.material.with(feature::emission), packet.seen_directly()))) {
    const std::optional<std::uint32_t> place = emitters.index_of(at.hits.id[lane], at.hits.inner_id[lane]);
    index.set(lane, place.value_or(0));
    if (place) found |= 1U << lane;
  }
  Mask listed = mask_of(found);
  find_flush_emitters(packet, at, index, listed, glow);
  if (none(listed)) return glow;
  const Float density = emitter_density(
      emitters, index, {packet.bounce_point(), packet.bounce_normal, listed & (packet.bounce_density > 0.0F)},
      packet.rays.direction, at.hits.t + packet.passed, at.surface.facing);
  return glow * select(listed, share_of_lamp(packet, density), 1.0F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
