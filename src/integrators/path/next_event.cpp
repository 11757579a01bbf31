#include "integrators/path/next_event.hpp"

#include "integrators/guiding/sky_aim.hpp"
#include "integrators/lighting/direct_light.hpp"
#include "integrators/path/refracted_shadows.hpp"
#include "shading/volumes/lanes.hpp"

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
    if (tables_.uses(feature::fire)) gather_firelight();
    if (at_.scattering == nullptr) gather_refracted_sky();
    if (!trace_.survey.photons.empty() && at_.scattering != nullptr && at_.frosted == nullptr)
      gather_photons();
    const bool through = at_.frosted != nullptr && at_.frosted->through;
    // Radiance over the square of the index stays the same along a ray. The sky lies in air, even behind a
    // glass surface that no other closes.
    if (tables_.uses(feature::transmission)) {
      const Mask beyond = through ? except(at_.active, at_.at.material.with(feature::thin)) : no_lanes();
      const Float scale =
          1.0F / square(any(beyond)
                            ? select(beyond, at_.at.boundary.ior_beyond(at_.packet.ior), at_.packet.ior)
                            : at_.packet.ior);
      light_.diffuse = light_.diffuse * scale;
      light_.glossy = light_.glossy * scale;
    }
    Mask open = at_.scattering != nullptr ? at_.active : at_.active & equal(at_.packet.ior, 1.0F);
    // A frosted lobe finds a plain sky better by itself, and so does a fibre.
    if (at_.scattering != nullptr && scene_.sky.empty()) open = except(open, at_.at.surface.fibres());
    if (at_.frosted != nullptr && scene_.sky.empty()) open &= at_.packet.diffused();
    if (at_.scattering == nullptr && SkyAim::is_left_to_media(scene_)) return;
    if (through && trace_.sees_page()) open = except(open, at_.packet.never_turned_back());
    if (SkyAim::is_dark(tables_.environment) || none(open)) return;
    LightSample sample;
    SkyAim(trace_, {at_.point, at_.normal, open}, at_.regions.index, first_).sample(sampler_, sample);
    add(sample, open, Source::environment, 0U);
  }

 private:
  GLINT_INLINE void gather_lamps() {
    const LightGroups& groups = *scene_.light_groups;
    if (tables_.lights.empty() && scene_.emitters->list.empty()) return;
    // Where the lamps are known to be out of sight, later bounces seldom look for them.
    const Float chance = select(first_, 1.0F, at_.regions.lamp_chance);
    Mask active = at_.active;
    if (any(active & (chance < 1.0F))) active &= sampler_.draw(Use::lamp, 2).u < chance;
    if (none(active)) return;
    LightSample sample;
    const auto send = [&](Mask lanes_sent, Source source, UInt indices) GLINT_LAMBDA {
      sample.color = sample.color * (1.0F / chance);
      add(sample, lanes_sent, source, indices);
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
      send(picking, Source::light, index);
    }
    if (scene_.emitters->list.empty()) return;
    sample_emitter(scene_, {at_.point, at_.normal, active}, sampler_, sample);
    send(active, Source::emitters, 0U);
  }

  HWY_NOINLINE void gather_firelight() {
    const bool through = at_.frosted != nullptr && at_.frosted->through;
    LightSample sample;
    sample_ember(tables_, at_.point, through ? at_.at.boundary.media_after : at_.packet.media, at_.active,
                 sampler_, 0, 1, false, sample);
    // Paths find all of this light that is refracted.
    seeks_refracted_ = false;
    add(sample, at_.active, Source::emitters, 0U);
    seeks_refracted_ = true;
  }

  GLINT_INLINE ShadowStart start_in(UInt media) const { return {media, Passage::unbent, nullptr, &sampler_}; }

  /// `indices` are those of lights.
  HWY_NOINLINE void add(const LightSample& sample, Mask active, Source source, const UInt& indices) {
    const std::size_t index = indices[0];
    active &= max_component(sample.color) > 0.0F;
    if (scene_.settings.strategy == LightStrategy::materials) active = except(active, sample.density > 0.0F);
    if (at_.scattering == nullptr) return add_in_medium(sample, active, source, indices);
    if (at_.frosted != nullptr) return add_frosted(sample, active, source, index);
    const Surface& surface = at_.at.surface;
    const Float cosine = dot(surface.normal, sample.direction);
    active &= (cosine > 0.0F) | surface.fibres();
    LightTerms terms = LightTerms::dark();
    Rgb color = sample.color;
    if (any(active & surface.fibres())) spare_faint_rays(sample.direction, active, color);
    if (any(active)) {
      trace_.counts.shadow += count(active);
      terms.offered = only(active, color);
      const Mask lit =
          cast_shadow_rays(tables_, surface, at_.at.lifted_far,
                           shadow_rays(surface, surface.above, sample.direction, sample.distance), active,
                           start_in(at_.packet.media), color);
      if (any(lit)) {
        terms.arrived = only(lit, color);
        if (const Mask shared = shared_with_bounce(sample, lit); any(shared))
          color = color * select(shared,
                                 power_heuristic(sample.density,
                                                 at_.scattering->surviving_density(sample.direction, shared)),
                                 1.0F);
        terms.diffuse = only(lit, color * cosine * at_.scattering->matte(sample.direction, lit));
        terms.specular = only(lit, color * at_.scattering->gloss(sample.direction, lit));
        light_.diffuse += terms.diffuse;
        light_.glossy += terms.specular;
      }
      trace_.tell(&Observer::aimed, source, sample.direction,
                  select(active, mean(sample.color) * cosine, 0.0F), select(lit, mean(color) * cosine, 0.0F));
    }
    trace_.tell(&Observer::lit, source, index, terms);
  }

  /// A fibre is dark from most directions, and rays through fur are dear. So faint ones are sent by chance.
  HWY_NOINLINE void spare_faint_rays(const LaneVec& to_light, Mask& active, Rgb& color) const {
    constexpr float bright = 0.1F;  // Time to equal noise changes little from a third to three times this.
    const Mask fibres = active & at_.at.surface.fibres();
    const Float share = max_component(at_.scattering->gloss(to_light, fibres) * at_.at.weight) * (1 / bright);
    const Float chance = select(fibres & (share < 1.0F), share, 1.0F);
    active &= sampler_.draw(Use::side, 1).u < chance;
    color = color * (1.0F / max(chance, tiny));
  }

  GLINT_INLINE Mask shared_with_bounce(const LightSample& sample, Mask lit) const {
    return scene_.settings.strategy == LightStrategy::both ? lit & (sample.density > 0.0F) : no_lanes();
  }

  HWY_NOINLINE void add_frosted(const LightSample& sample, Mask active, Source source, std::size_t index) {
    const auto& [lobe, through] = *at_.frosted;
    const Rgb value =
        lobe.evaluate(sample.direction, through, active & (dot(at_.normal, sample.direction) > 0.0F));
    active &= max_component(value) > 0.0F;
    if (none(active)) return;
    trace_.counts.shadow += count(active);
    Rgb color = sample.color;
    const Mask lit =
        attenuate_again(tables_, {at_.point, sample.direction, 0.0F, sample.distance * (1 - light_gap)},
                        active, start_in(through ? at_.at.boundary.media_after : at_.packet.media), color);
    const Float share =
        select(shared_with_bounce(sample, lit), power_heuristic(sample.density, lobe.density(value)), 1.0F);
    const LightTerms terms{zero(), only(lit, color * value * share), only(active, sample.color),
                           only(lit, color)};
    light_.glossy += terms.specular;
    trace_.tell(&Observer::lit, source, index, terms);
  }

  HWY_NOINLINE void add_in_medium(const LightSample& sample, Mask active, Source source,
                                  const UInt& indices) {
    const PathPacket& packet = at_.packet;
    if (seeks_refracted_) {
      // No path that has been turned meets a sun.
      const Mask sun = source == Source::light ? sample.distance >= render_reach : no_lanes();
      active = except(active, add_refracted(sample, except(active, equal(packet.ior, 1.0F)),
                                            except(sample.density > 0.0F, sun), indices));
    }
    if (none(active)) return;
    const Float phase = at_.haze.phase(dot(packet.rays.direction, sample.direction));
    // Rays through media are dear, so those of which little would be turned this way are sent by chance.
    const Float chance = select(first_, 1.0F, clamp(4 * pi_f * phase, 0.25F, 1.0F));
    active &= sampler_.draw(Use::side, 1).u < chance;
    if (none(active)) return;
    trace_.counts.shadow += count(active);
    Rgb color = sample.color * (1.0F / chance);
    const Mask lit =
        attenuate_again(tables_, {at_.point, sample.direction, 0.0F, sample.distance * (1 - light_gap)},
                        active, start_in(packet.media), color);
    color = color * select(shared_with_bounce(sample, lit), power_heuristic(sample.density, phase), 1.0F);
    // A light's colour is its irradiance over pi.
    light_.diffuse += only(lit, color * (pi_f * phase));
  }

  GLINT_INLINE void gather_refracted_sky() {
    const Mask dense = except(at_.active, equal(at_.packet.ior, 1.0F));
    if (scene_.sky.empty() || scene_.settings.strategy == LightStrategy::materials || none(dense)) return;
    LightSample sample;
    sample_sky(scene_, sampler_.draw(Use::sky), dense, sample);
    add_refracted(sample, dense, dense, 0U);
  }

  /// How much more a lamp sends along the way than straight to the vertex.
  GLINT_INLINE Float intensity_gain(const LightSample& sample, const RefractedWay& way, UInt indices) const {
    const Mask lamps = way.found & (sample.distance < RefractedWay::far),
               surfaces = lamps & (sample.density > 0.0F);
    Float gain = 1.0F;
    if (any(surfaces)) {
      const Float straight = dot(sample.normal, sample.direction);
      gain = select(surfaces,
                    max(dot(sample.normal, way.outside.direction) / select(surfaces, straight, 1.0F), 0.0F),
                    gain);
    }
    for (Mask left = except(lamps, surfaces); any(left);) {
      std::uint32_t index = 0;
      const Mask group = take_group(left, indices, index);
      gain = select(group,
                    with_lamp(tables_.lights[index], gain,
                              [&](const auto& kind) GLINT_LAMBDA {
                                return photon_gain(kind, way.outside.t_max) /
                                       max(photon_gain(kind, sample.distance), tiny);
                              }),
                    gain);
    }
    return gain;
  }

  /// Paths find a part of the light in the lanes that are `shared`. Returns those whose straight way is bent.
  HWY_NOINLINE Mask add_refracted(const LightSample& sample, Mask active, Mask shared, const UInt& indices) {
    active = except(active, except(shared, refracted_part(sample.density, 1.0F) > 0.0F));
    if (none(active)) return active;
    RayPacket to_light = static_cast<const RayPacket&>(at_.packet);
    to_light.rays = {at_.point, sample.direction, 0.0F, min(sample.distance, RefractedWay::far)};
    to_light.weight = one();
    to_light.cone_width += to_light.cone_spread * at_.at.hits.t;
    to_light.cone_spread = max(to_light.cone_spread, least_spread_in_media);
    to_light.active = active;
    const RefractedWay way(tables_, to_light, sampler_.draw(Use::flight, 1).u);
    if (none(way.found)) return way.bent;
    trace_.counts.shadow += count(way.found);
    const Float nearer = square(to_light.rays.t_max / max(way.outside.t_max, 1e-10F));
    Rgb color = sample.color * way.share *
                (nearer * intensity_gain(sample, way, indices) *
                 select(shared, refracted_part(sample.density, nearer), 1.0F));
    if (tables_.uses(feature::volume)) {
      const Rays inside{at_.point, way.direction, 0.0F, length(way.outside.origin - at_.point)};
      color =
          color * volume_shade(tables_, inside, way.found, start_in(at_.packet.media), {no_lanes(), 0U, 0U});
    }
    Rays outside = way.outside;
    outside.t_max =
        select(sample.distance < RefractedWay::far, outside.t_max * (1 - light_gap), render_reach);
    const Mask lit = attenuate_again(tables_, outside, way.found, start_in(way.media_outside), color);
    light_.diffuse +=
        only(lit, color * (pi_f * at_.haze.phase(dot(at_.packet.rays.direction, way.direction))));
    return way.bent;
  }

  HWY_NOINLINE void gather_photons() {
    const Surface& surface = at_.at.surface;
    const Point2 random = sampler_.draw(Use::photon);
    LightTerms terms = LightTerms::dark();
    LaneVec place = surface.point, normal = surface.facing, to_light = surface.normal;
    Rgb hue = zero();
    std::uint32_t can_be_hit = 0;
    const std::uint32_t glancing = bits(at_.packet.diffused());
    // Apart, so that the waits for the chosen photons overlap.
    std::array<PhotonMap::Gathered, lanes> gathered;
    for (const int lane : EachLane(at_.active)) {
      gathered[lane] =
          trace_.survey.photons.gather({surface.point[lane], surface.facing[lane], sampler_.index[lane],
                                        random.u[lane], (glancing >> lane & 1) != 0},
                                       random.v[lane]);
    }
    for (const int lane : EachLane(at_.active)) {
      const auto& [density, map, index] = gathered[lane];
      if (map == nullptr) continue;
      const Photon chosen = map->photon(index);
      terms.offered.set(lane, density);
      place.set(lane, chosen.position);
      normal.set(lane, chosen.normal);
      to_light.set(lane, chosen.to_light);
      hue.set(lane, chosen.power);
      can_be_hit |= std::uint32_t{chosen.can_be_hit} << lane;
    }
    hue = hue * (1.0F / max(mean(hue), tiny));
    if (Mask lit = max_component(terms.offered) > 0.0F; any(lit)) {
      lit = except(lit, walled_off(place, normal, lit));
      terms.arrived = only(lit, terms.offered);
      terms.diffuse = only(lit, terms.arrived * at_.scattering->matte(to_light, lit));
      const Float cosine = dot(surface.normal, to_light);
      Mask shining = lit & (cosine > 1e-3F);
      if (const Mask shared = shining & mask_of(can_be_hit);
          any(shared) && at_.at.material.uses(feature::highlight)) {
        const Float density = at_.scattering->surviving_density(to_light, shared);
        shining =
            except(shining, shared & ((density > trace_.survey.senders.sharp_density) | surface.fibres()));
      }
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
    find_blockers(*tables_.geometry, tables_.materials->lets_light_through.data(),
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
  bool seeks_refracted_ = true;
};

}  // namespace

void gather_direct_light(const BatchTrace& trace, const Vertices& vertices, const Sampler& sampler,
                         DirectLight& light) {
  NextEvent(trace, vertices, sampler, light).gather();
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
