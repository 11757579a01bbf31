#include "integrators/path/next_event.hpp"

#include "integrators/guiding/sky_aim.hpp"
#include "integrators/lighting/direct_light.hpp"
#include "integrators/path/refracted_shadows.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

class NextEvent {
  using Source = LightOrigin;

 public:
  GLINT_INLINE NextEvent(const BatchTrace& trace, const Vertices& vertices, const Sampler& sampler,
                         DirectLight& light)
      : trace_(trace),
        scene_(trace.scene),
        tables_(trace.scene.tables),
        at_(vertices),
        sampler_(sampler),
        light_(light),
        first_(vertices.packet.seen_directly()) {}

  GLINT_INLINE void gather() {
    gather_lamps();
    if (!trace_.survey.photons.empty() && at_.scattering != nullptr && at_.frosted == nullptr)
      gather_photons();
    const bool through = at_.frosted != nullptr && at_.frosted->through;
    // Radiance over the square of the index stays the same along a ray. The sky lies in air, even behind a
    // glass surface that no other closes.
    if (tables_.uses(feature::transmission)) {
      const Mask beyond = through ? except(at_.active, at_.at.material.with(feature::thin)) : no_lanes();
      const Float scale =
          1.0F /
          square(any(beyond) ? select(beyond, at_.at.boundary.ior_after, at_.packet.ior) : at_.packet.ior);
      light_.diffuse = light_.diffuse * scale;
      light_.glossy = light_.glossy * scale;
    }
    Mask open = at_.scattering != nullptr ? at_.active : at_.active & equal(at_.packet.ior, 1.0F);
    // A frosted lobe finds a plain sky better by itself.
    if (at_.frosted != nullptr && scene_.sky.empty()) open &= at_.packet.diffused() | at_.last;
    if (through && trace_.sees_page()) open = except(open, at_.packet.never_turned_back());
    if (SkyAim::is_dark(tables_.environment) || none(open)) return;
    LightSample sample;
    SkyAim(trace_, {at_.point, at_.normal, open}, at_.regions.index, first_, at_.last)
        .sample(sampler_, sample);
    add(sample, open, Source::environment, 0);
  }

 private:
  GLINT_INLINE void gather_lamps() {
    const LightGroups& groups = scene_.light_groups;
    if (tables_.lights.empty() && scene_.emitters.list.empty()) return;
    // Where the lamps are known to be out of sight, later bounces seldom look for them.
    const Float chance = select(first_, 1.0F, at_.regions.lamp_chance);
    Mask active = at_.active;
    if (any(active & (chance < 1.0F))) active &= sampler_.draw(Use::lamp, 2).u < chance;
    if (none(active)) return;
    LightSample sample;
    const auto send = [&](Mask lanes_sent, Source source, std::size_t index) GLINT_LAMBDA {
      sample.color = sample.color * (1.0F / chance);
      add(sample, lanes_sent, source, index);
    };
    for (const std::uint32_t index : groups.single) {
      const LightRecord& light = tables_.lights[index];
      sample_light(light, at_.point,
                   light.samples > 0 ? sampler_.draw(Use::light, index) : Point2{0.0F, 0.0F}, sample);
      if (light.sun() != nullptr && light.samples > 0 && scene_.settings.strategy == LightStrategy::both)
        sample.density = sun_density(*light.sun());
      send(active, Source::light, index);
    }
    for (std::uint32_t part = 0; part < first_picks && !groups.pooled.empty(); ++part) {
      const Mask picking = part == 0 ? active : active & first_;
      if (none(picking)) break;
      const UInt index = sample_pooled_light(scene_, {at_.point, at_.normal, picking}, sampler_, part,
                                             select(first_, static_cast<float>(first_picks), 1.0F), sample);
      send(picking, Source::light, index[0]);
    }
    if (scene_.emitters.list.empty()) return;
    sample_emitter(scene_, {at_.point, at_.normal, active}, sampler_, sample);
    send(active, Source::emitters, 0);
  }

  HWY_NOINLINE void add(const LightSample& sample, Mask active, Source source, std::size_t index) {
    active &= max_component(sample.color) > 0.0F;
    if (scene_.settings.strategy == LightStrategy::materials)
      active = except(active, except(sample.density > 0.0F, at_.last));
    if (at_.scattering == nullptr) return add_in_medium(sample, active);
    if (at_.frosted != nullptr) return add_frosted(sample, active, source, index);
    const Surface& surface = at_.at.surface;
    const Float cosine = dot(surface.normal, sample.direction);
    active &= cosine > 0.0F;
    LightTerms terms = LightTerms::dark();
    if (any(active)) {
      trace_.counts.shadow += count(active);
      Rgb color = sample.color;
      const Mask lit =
          cast_shadow_rays(tables_, surface, at_.at.lifted_far,
                           shadow_rays(surface, surface.above, sample.direction, sample.distance), active,
                           {at_.packet.media, Passage::unbent}, color);
      terms.offered = only(active, sample.color);
      if (any(lit)) {
        terms.arrived = only(lit, color);
        if (const Mask shared = shared_with_bounce(sample, lit); any(shared))
          color = color *
                  select(shared,
                         power_heuristic(sample.density, at_.scattering->density(sample.direction, shared)),
                         1.0F);
        terms.diffuse = only(lit, color * cosine * at_.at.material.kd);
        terms.specular = only(lit, color * at_.scattering->gloss(sample.direction, lit));
        light_.diffuse += terms.diffuse;
        light_.glossy += terms.specular;
      }
      trace_.tell(&Observer::aimed, source, sample.direction,
                  select(active, mean(sample.color) * cosine, 0.0F), select(lit, mean(color) * cosine, 0.0F));
    }
    trace_.tell(&Observer::lit, source, index, terms);
  }

  GLINT_INLINE Mask shared_with_bounce(const LightSample& sample, Mask lit) const {
    return scene_.settings.strategy == LightStrategy::both ? except(lit & (sample.density > 0.0F), at_.last)
                                                           : no_lanes();
  }

  HWY_NOINLINE void add_frosted(const LightSample& sample, Mask active, Source source, std::size_t index) {
    const auto& [lobe, through] = *at_.frosted;
    const Rgb value =
        lobe.evaluate(sample.direction, through, active & (dot(at_.normal, sample.direction) > 0.0F));
    active &= max_component(value) > 0.0F;
    if (none(active)) return;
    trace_.counts.shadow += count(active);
    Rgb color = sample.color;
    const Mask lit = attenuate_again(
        tables_, {at_.point, sample.direction, 0.0F, sample.distance * (1 - light_gap)}, active,
        {through ? at_.at.boundary.media_after : at_.packet.media, Passage::unbent}, color);
    const Float share =
        select(shared_with_bounce(sample, lit), power_heuristic(sample.density, lobe.density(value)), 1.0F);
    const LightTerms terms{zero(), only(lit, color * value * share), only(active, sample.color),
                           only(lit, color)};
    light_.glossy += terms.specular;
    trace_.tell(&Observer::lit, source, index, terms);
  }

  HWY_NOINLINE void add_in_medium(const LightSample& sample, Mask active) {
    if (none(active)) return;
    trace_.counts.shadow += count(active);
    const PathPacket& packet = at_.packet;
    const Rays rays{at_.point, sample.direction, 0.0F, sample.distance * (1 - light_gap)};
    RefractedLight refracted;
    if (const Mask dense = except(active, equal(packet.ior, 1.0F)); any(dense))
      refracted.find(tables_, rays, packet.media, dense);
    Rgb color = sample.color;
    const Mask straight = except(active, refracted.tried);
    const Mask lit = any(straight)
                         ? attenuate_again(tables_, rays, straight, {packet.media, Passage::unbent}, color)
                         : straight;
    const Float phase = at_.haze.phase(
        dot(packet.rays.direction, select(refracted.tried, refracted.direction, sample.direction)));
    color = select(
        lit, color * select(shared_with_bounce(sample, lit), power_heuristic(sample.density, phase), 1.0F),
        sample.color * refracted.share);
    // A light's colour is its irradiance over pi.
    light_.diffuse += only(lit | refracted.tried, color * (pi_f * phase));
  }

  HWY_NOINLINE void gather_photons() {
    const Surface& surface = at_.at.surface;
    const Float random = sampler_.draw(Use::photon).u;
    LightTerms terms = LightTerms::dark();
    LaneVec place = surface.point, normal = surface.facing, to_light = surface.normal;
    Rgb hue = zero();
    for (const int lane : EachLane(at_.active)) {
      const auto [density, chosen] = trace_.survey.photons.gather(surface.point[lane], surface.facing[lane],
                                                                  sampler_.index[lane], random[lane]);
      if (chosen == nullptr) continue;
      terms.offered.set(lane, density);
      place.set(lane, chosen->position);
      normal.set(lane, chosen->normal);
      to_light.set(lane, chosen->to_light);
      hue.set(lane, chosen->power / std::max(mean(chosen->power), tiny));
    }
    if (Mask lit = max_component(terms.offered) > 0.0F; any(lit)) {
      lit = except(lit, walled_off(place, normal, lit));
      terms.arrived = only(lit, terms.offered);
      terms.diffuse = only(lit, terms.arrived * at_.at.material.kd);
      const Float cosine = dot(surface.normal, to_light);
      const Mask shining = lit & (cosine > 1e-3F);
      terms.specular =
          only(shining, at_.scattering->gloss(to_light, shining) * hue * (mean(terms.arrived) / cosine));
      light_.diffuse += terms.diffuse;
      light_.glossy += terms.specular;
    }
    trace_.tell(&Observer::lit, Source::photons, 0U, terms);
  }

  /// The lanes where something opaque stands between the hit and a place near it on the same surface.
  GLINT_INLINE Mask walled_off(const LaneVec& place, const LaneVec& normal, Mask active) const {
    const Surface& surface = at_.at.surface;
    // High enough to clear the surface's own bulge.
    const Float height = length(place - surface.point) * (0.02F + 0.3F * length(normal - surface.facing)) +
                         4.0F * surface.margin;
    const LaneVec from = surface.above + surface.facing * height, way = place + normal * height - from;
    Blockers blockers;
    find_blockers(*tables_.geometry, tables_.materials.lets_light_through.data(),
                  {from, normalized(way), 0.0F, length(way)}, active & (length(way) > surface.margin),
                  blockers);
    return blockers.blocked;
  }

  const BatchTrace& trace_;
  const PreparedScene& scene_;
  const SceneTables& tables_;
  const Vertices& at_;
  const Sampler& sampler_;
  DirectLight& light_;
  Mask first_;
};

}  // namespace

void gather_direct_light(const BatchTrace& trace, const Vertices& vertices, const Sampler& sampler,
                         DirectLight& light) {
  NextEvent(trace, vertices, sampler, light).gather();
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
