#include "integrators/path/met_light.hpp"

#include "integrators/guiding/sky_aim.hpp"
#include "integrators/path/refracted_shadows.hpp"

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

/// From where a medium last spread the rays, to what lies `t` from their bounce_point.
Rays straight_way(const PathPacket& packet, Float t) {
  LightSample aimed;
  aimed.aim(packet.bounce_point() - packet.left_point + packet.rays.direction * min(t, RefractedWay::far));
  return {packet.left_point, aimed.direction, 0.0F, aimed.distance};
}

}  // namespace

MetLight::MetLight(const TraceTask& task)
    : task_(task), scene_(task.scene), has_lamps_(task.scene.light_groups->has_surfaces) {
  for (const std::uint32_t index : scene_.light_groups->single)
    has_lamps_ = has_lamps_ || scene_.tables.lights[index].samples > 0;
  finds_any_ = has_lamps_ || scene_.tables.uses(feature::emission | feature::fire) ||
               !SkyAim::is_dark(scene_.tables.environment);
}

/// Of light that a shadow ray from the last bounce finds with `light_density`.
Float MetLight::share(const PathPacket& packet, Float light_density) const {
  const LightStrategy strategy = scene_.settings.strategy;
  if (strategy == LightStrategy::materials) return 1.0F;
  return select(
      (packet.bounce_density > 0.0F) & (light_density > 0.0F),
      strategy == LightStrategy::lights ? 0.0F : power_heuristic(packet.bounce_density, light_density), 1.0F);
}

/// The same for a light that lies `t` from the bounce_point, and that refracted shadow rays seek too. They
/// draw its place from within the medium, with the density that density_along(straight way, lanes) gives.
GLINT_INLINE Float MetLight::share_of_lamp(const PathPacket& packet, Float light_density, Float t,
                                           Mask active, const auto& density_along) const {
  const Float own = share(packet, light_density);
  active &= equal(packet.bounce_density, turned::out_of_medium);
  if (none(active) || scene_.settings.strategy == LightStrategy::materials) return own;
  const Rays straight = straight_way(packet, t);
  const Float nearer = square(straight.t_max / clamp(t, 1e-10F, RefractedWay::far));
  const Float part = refracted_part(density_along(straight, active), nearer);
  return select(found_refracted(packet, straight, active & (part > 0.0F)), 1.0F - part, own);
}

/// The rays that have left a medium by the very way that a refracted shadow ray takes to the end of
/// `straight`.
Mask MetLight::found_refracted(const PathPacket& packet, const Rays& straight, Mask active) const {
  active &= equal(packet.bounce_density, turned::out_of_medium);
  if (none(active)) return active;
  RayPacket to_light = static_cast<const RayPacket&>(packet);
  to_light.rays = straight;
  to_light.weight = one();
  to_light.media = packet.left_media;
  to_light.cone_spread = 0.0F;
  to_light.active = active;
  const RefractedWay way(scene_.tables, to_light, 0.0F);
  const LaneVec exit = packet.bounce_point();
  return way.found & (length(way.outside.origin - exit) < 0.05F * length(exit - packet.left_point) + 1e-5F);
}

/// Of the rays, `t` from their bounce_point.
Rgb MetLight::weight_at(const PathPacket& packet, const Interaction& at, const Flight& flight, Float t,
                        Mask active) const {
  Rgb weight = at.weight_at(scene_.tables, packet, t - packet.passed, active);
  if (scene_.tables.uses(feature::volume))
    weight = weight * flight.volumes.gain_at(t - packet.passed, active);
  return any(flight.within) ? weight * flight.gain_at(t - packet.passed) : weight;
}

Rgb MetLight::sky(const PathPacket& packet, const Interaction& at) const {
  if (SkyAim::is_dark(scene_.tables.environment)) return zero();
  Mask aimed = at.missed & (packet.bounce_density > 0.0F) &
               (scene_.sky.empty() ? except(packet.diffused(), packet.spread_by_fibre()) : at.missed);
  if (SkyAim::is_left_to_media(scene_)) aimed &= sum(abs(packet.bounce_normal)) > 0.0F;
  Float density = 0.0F;
  if (any(aimed)) {
    const LaneVec from = packet.bounce_point();
    density =
        SkyAim(task_, {from, packet.bounce_normal, aimed}, packet.bounce_region, equal(packet.spreads, 1U))
            .density(packet.rays.direction, aimed);
  }
  const Mask refracted = at.missed & equal(packet.bounce_density, turned::out_of_medium);
  if (any(refracted))
    density = select(refracted, sky_density(scene_.sky, packet.rays.direction, refracted), density);
  const Rgb radiance = environment_radiance(scene_.tables.environment, packet.rays.direction, at.missed);
  Float counted =
      share_of_lamp(packet, density, render_reach, at.missed,
                    [&](const Rays& /*straight*/, Mask /*lanes*/) GLINT_LAMBDA { return density; });
  if (const PhotonSenders& senders = task_.survey.senders; !senders.sky.empty())
    counted = select(packet.left_to_photons(), share_within(senders.sky_limit, radiance), counted);
  return only(at.missed,
              scene_.tables.environment.sky ? radiance * counted + sun_in_sky(packet) : radiance * counted);
}

/// Straight after a spread bounce it is a light like any other, and its caustics are the photons' if any fly.
Rgb MetLight::sun_in_sky(const PathPacket& packet) const {
  const Mask in_view = equal(packet.bounce_density, turned::never_spread);
  const Mask caustic = task_.survey.senders.lights.empty()
                           ? except(packet.bounce_density < 0.0F, packet.spread_by_medium())
                           : no_lanes();
  return only(in_view | caustic, sun_disc(*scene_.tables.environment.sky, packet.rays.direction,
                                          select(in_view, packet.cone_spread, 0.0F)));
}

Mask MetLight::counting(const PathPacket& packet, const LightRecord& light) const {
  Mask active = light.visible ? packet.active : except(packet.active, packet.seen_directly());
  if (task_.survey.senders.has_light(&light - scene_.tables.lights.data()))
    active = except(active, packet.left_to_photons());
  return active;
}

Rgb MetLight::lamps(const PathPacket& packet, const Interaction& at, const Flight& flight) {
  const SceneTables& tables = scene_.tables;
  const LightGroups& groups = *scene_.light_groups;
  const Rays from_bounce{packet.bounce_point(), packet.rays.direction, packet.rays.t_min + packet.passed,
                         at.hits.t + packet.passed};
  Rgb total = zero();
  const auto meet = [&](const LightRecord& light, Mask active, const auto& chance) HWY_ATTR {
    Float t, density;
    const Mask through = pass_through_light(light, from_bounce, active & counting(packet, light), t, density);
    if (none(through)) return;
    const auto density_along = [&](const Rays& straight, Mask lanes_asked) GLINT_LAMBDA {
      Float first, found;
      const Mask met = pass_through_light(light, {straight.origin, straight.direction, 0.0F, render_reach},
                                          lanes_asked, first, found);
      // A sphere may hide that place behind itself.
      return select(met & (first > 0.999F * straight.t_max), found * chance(straight.origin), 0.0F);
    };
    total += only(through,
                  Rgb(light.color) * weight_at(packet, at, flight, t, through) *
                      share_of_lamp(packet, density * chance(from_bounce.origin), t, through, density_along));
  };
  for (const std::uint32_t index : groups.single) {
    const LightRecord& light = tables.lights[index];
    if (light.has_surface) meet(light, packet.active, [](const LaneVec& /*from*/) { return 1.0F; });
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
    const Vec3f normal = packet.bounce_normal[lane];
    for (const std::uint32_t source : candidates_) {
      meet(tables.lights[groups.pooled[source]], mask_of(1U << lane), [&](const LaneVec& from) HWY_ATTR {
        return picks * groups.tree.chance(source, from[lane], normal);
      });
    }
  }
  return total;
}

Rgb MetLight::blurred_lamps(const PathPacket& packet, const Interaction& at, const Flight& flight) const {
  // 1 - cos of the angular radius that they get. A smaller one makes fireflies.
  constexpr float least_cap = 0.02F;
  const Mask active = packet.active & packet.spread_by_medium() & (packet.bounce_density < 0.0F);
  Rgb total = zero();
  if (none(active)) return total;
  for (const LightRecord& light : scene_.tables.lights) {
    if (light.has_surface) continue;
    LightSample sample;
    sample_light(light, packet.bounce_point(), {0.0F, 0.0F}, sample);
    const DirectionalLight* sun = light.sun();
    if (sun != nullptr) sample.direction = -sun->direction;
    const float cap = std::max(least_cap, sun != nullptr ? sun->cap : 0);
    const Float t = sample.distance - packet.passed;
    Mask through = active & (dot(sample.direction, packet.rays.direction) > 1 - cap) &
                   (sun != nullptr ? at.missed : (t > 0.0F) & (t * (1 - light_gap) <= at.hits.t));
    if (none(through)) continue;
    through = except(through, found_refracted(packet, straight_way(packet, sample.distance), through));
    if (none(through)) continue;
    const Rgb weight = sun != nullptr ? at.weight : weight_at(packet, at, flight, sample.distance, through);
    total += only(through, sample.color * weight * (0.5F / cap));
  }
  return total;
}

/// Rounding decides whether a ray hits a ceiling or the lamp that lies in its plane. The lamp shines either
/// way.
void MetLight::find_flush_emitters(const PathPacket& packet, const Interaction& at, UInt& index, Mask& listed,
                                   Rgb& glow) {
  const Emitters& emitters = *scene_.emitters;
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
      const Emitter emitter = as_placed(emitters.list[candidate], *scene_.tables.geometry, lane);
      if (!lies_on(emitter, surface.point[lane], surface.facing[lane], reach[lane], place)) continue;
      met.set(lane, emitter);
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
  const Emitters& emitters = *scene_.emitters;
  Rgb glow = only(at.hit, at.material.ke);
  // An unlit surface is seen, in mirrors too, but is no lamp.
  if (at.material.uses(feature::unlit))
    glow = only(~(at.material.with(feature::unlit) & has_any(packet.history, has::lost_image)), glow);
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
  if (const PhotonSenders& senders = task_.survey.senders; !senders.objects.empty()) {
    for (const int lane : EachLane(listed & packet.left_to_photons())) {
      if (senders.has_emitter(emitters.list[index[lane]])) glow.set(lane, Color{});
    }
  }
  const Mask sought = packet.bounce_density > 0.0F;
  const Float t = at.hits.t + packet.passed;
  const Float density =
      emitter_density(scene_, index, {packet.bounce_point(), packet.bounce_normal, listed & sought},
                      packet.rays.direction, t, at.surface.facing);
  const auto density_along = [&](const Rays& straight, Mask lanes_asked) GLINT_LAMBDA {
    const Mask same_side = lanes_asked & (dot(at.surface.facing, straight.direction) < 0.0F);
    return emitter_density(scene_, index, {straight.origin, zero(), same_side}, straight.direction,
                           straight.t_max, at.surface.facing);
  };
  return glow * select(listed, share_of_lamp(packet, density, t, listed, density_along), 1.0F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
