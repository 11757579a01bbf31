#include "integrators/whitted/volume_light.hpp"

#include "integrators/whitted/single_scattering.hpp"
#include "shading/reflection.hpp"
#include "shading/volumes/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// How many of them each sample takes, for a pixel to have about `total`.
std::uint32_t share_of_pixel(const BatchTrace& trace, int total) {
  return std::max(total / trace.scene.settings.samples, 2);
}

}  // namespace

void find_veil(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
               const Interaction& at, Veil& veil) {
  constexpr int most_points = 48;
  const SceneTables& tables = trace.scene.tables;
  const Rays& rays = packet.rays;
  const Sampler sampler = trace.sampler(packet, place.stream);
  const Point2 offsets =
      trace.scene.settings.samples == 1 ? Point2{0.5F, 0.5F} : sampler.draw(Use::flight, 2);
  const std::uint32_t parts =
      tables.lights.empty() && !tables.uses(feature::fire) ? 0 : share_of_pixel(trace, most_points);
  struct Points {
    Float t, anisotropy;
    Rgb weight;
  } points[most_points];
  for (std::uint32_t i = 0; i < parts; ++i) points[i] = {0.0F, 0.0F, zero()};
  veil = {one(), zero()};
  thread_local volumes::Sighting sighting;
  std::uint32_t scattering = 0;
  for (const int lane : EachLane(packet.active)) {
    sighting.look(tables, volume_ray(rays, at.hits.t, packet.media, lane), offsets.u[lane]);
    veil.left.set(lane, sighting.left);
    veil.light.set(lane, sighting.glow + sighting.ambient);
    if (!(mean(sighting.scattered) > 1e-7F)) continue;
    scattering |= 1U << lane;
    for (std::uint32_t i = 0; i < parts; ++i) {
      const auto point =
          sighting.point((static_cast<float>(i) + offsets.v[lane]) / static_cast<float>(parts));
      points[i].t.set(lane, point.t);
      points[i].anisotropy.set(lane, point.anisotropy);
      points[i].weight.set(lane, point.weight);
    }
  }
  Haze haze;
  haze.media.clear();
  haze.within = haze.in_volume = mask_of(scattering);
  for (std::uint32_t i = 0; i < parts && scattering != 0; ++i) {
    haze.volume_anisotropy = points[i].anisotropy;
    veil.light +=
        light_within(trace, packet, haze, rays.origin + rays.direction * points[i].t, sampler, i, parts) *
        points[i].weight * (pi_f / static_cast<float>(parts));
  }
  veil.light = veil.light * packet.weight;
}

Rgb firelight(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
              const Interaction& at) {
  const SceneTables& tables = trace.scene.tables;
  const MaterialLanes& m = at.material;
  const Surface& surface = at.surface;
  const Mask active =
      except(at.hit, at.boundary.hidden) & ((max_component(m.kd) > 0.0F) | m.with(feature::highlight));
  const Sampler sampler = trace.sampler(packet, place.stream);
  const std::uint32_t parts = share_of_pixel(trace, 64);
  Rgb total = zero();
  for (std::uint32_t i = 0; i < parts && any(active); ++i) {
    LightSample sample;
    sample_ember(tables, surface.above, packet.media, active, sampler, i, parts, true, sample);
    const Float cosine = dot(surface.normal, sample.direction);
    const Mask facing = active & (cosine > 0.0F) & (max_component(sample.color) > 0.0F);
    if (none(facing)) continue;
    trace.counts.shadow += count(facing);
    const Mask lit =
        attenuate_again(tables, shadow_rays(surface, surface.above, sample.direction, sample.distance),
                        facing, {packet.media}, sample.color);
    Rgb reflected = m.kd * cosine;
    if (m.uses(feature::highlight) && any(lit))
      reflected += highlight(m, {surface.normal, -packet.rays.direction, sample.direction}, lit);
    total += only(lit, sample.color * reflected);
  }
  return total * (1.0F / static_cast<float>(parts));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
