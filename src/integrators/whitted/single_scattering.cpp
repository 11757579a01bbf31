#include "integrators/whitted/single_scattering.hpp"

#include "shading/volumes/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Distances up to `length`, as likely as light of one channel is to get that far.
struct FadingSpan {
  Float rate, lost, length;

  GLINT_INLINE FadingSpan(Float extinction, Float span)
      : rate(max(extinction, tiny)), lost(1.0F - exp(-extinction * span)), length(span) {}
  /// Below this, rounding would show, and the span is as good as even.
  GLINT_INLINE Mask fades() const { return lost > 0.01F; }
  GLINT_INLINE Float sample(Float random) const {
    return select(fades(), -log(max(1.0F - random * lost, 1e-7F)) / rate, random * length);
  }
  GLINT_INLINE Float density(Float left) const {
    return select(fades(), rate * left / lost, 1.0F / max(length, tiny));
  }
};

}  // namespace

Rgb light_within(const BatchTrace& trace, const RayPacket& packet, const Haze& haze, const LaneVec& point,
                 const Sampler& sampler, std::uint32_t part, std::uint32_t parts) {
  const SceneTables& tables = trace.scene.tables;
  Rgb arriving = zero();
  for (std::uint32_t i = 0; i < tables.lights.size() + (tables.uses(feature::fire) ? 1 : 0); ++i) {
    LightSample sample;
    if (i == tables.lights.size()) {
      sample_ember(tables, point, packet.media, haze.within, sampler, part, parts, true, sample);
    } else {
      const LightRecord& light = tables.lights[i];
      sample_light(light, point,
                   light.samples > 0 ? sampler.draw(Use::lamp, i, part, parts) : Point2{0.0F, 0.0F}, sample);
    }
    const Mask shining = haze.within & (max_component(sample.color) > 0.0F);
    if (none(shining)) continue;
    trace.counts.shadow += count(shining);
    const Mask lit =
        attenuate_again(tables, {point, sample.direction, 0.0F, sample.distance * (1 - light_gap)}, shining,
                        {packet.media}, sample.color);
    arriving += only(lit, sample.color * haze.phase(dot(packet.rays.direction, sample.direction)));
  }
  return arriving;
}

Rgb scattered_once(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                   const Interaction& at) {
  const SceneTables& tables = trace.scene.tables;
  Haze haze;
  haze.find(tables, packet.media, packet.active);
  if (none(haze.within) || (tables.lights.empty() && !tables.uses(feature::fire))) return zero();
  const Rays& rays = packet.rays;
  const Float length = at.hits.t - rays.t_min;
  const FadingSpan spans[3] = {
      {haze.extinction.x, length}, {haze.extinction.y, length}, {haze.extinction.z, length}};
  // A picture of one sample a pixel has no noise, so it takes more steps, at the middle of each part.
  const bool alone = trace.scene.settings.samples == 1;
  const std::uint32_t steps = alone ? 96 : 12;
  const Sampler sampler = trace.sampler(packet, place.stream);
  const Float offset = alone ? 0.5F : sampler.draw(Use::flight).u;
  Rgb total = zero();
  for (std::uint32_t step = 0; step < steps; ++step) {
    const Float t = spans[step % 3].sample((static_cast<float>(step) + offset) / static_cast<float>(steps));
    const LaneVec point = rays.origin + rays.direction * (rays.t_min + t);
    Rgb arriving = light_within(trace, packet, haze, point, sampler, step, steps);
    if (tables.uses(feature::volume))
      arriving = arriving * marched_left(tables, rays, rays.t_min + t, packet.media, haze.within);
    const Rgb left = exp(haze.extinction * -t);
    const Float density =
        (spans[0].density(left.x) + spans[1].density(left.y) + spans[2].density(left.z)) / 3.0F;
    const Stretch way{rays.origin, rays.direction, rays.t_min, t};
    total += arriving * haze.density(way) * haze.transmittance(way) * (1.0F / max(density, tiny));
  }
  // A light's colour is its irradiance over pi.
  return only(haze.within, total * haze.scattering * at.weight_at(tables, packet, rays.t_min, haze.within) *
                               (pi_f / static_cast<float>(steps)));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
