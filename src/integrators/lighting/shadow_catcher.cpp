#include "integrators/lighting/shadow_catcher.hpp"

#include "integrators/lighting/light_sources.hpp"
#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Sums the light that would reach a catcher, and the light that does. Both sums take the same samples, so
/// their ratio is exactly 1, with no noise, wherever nothing is in the way.
class CaughtLight {
 public:
  CaughtLight(const BatchTrace& trace, const Surface& surface, Mask active, const Sampler& sampler,
              bool lit_by_surroundings)
      : trace_(trace), tables_(trace.scene.tables), surface_(surface), active_(active), sampler_(sampler) {
    add_lights(lit_by_surroundings);
    lit_by_surroundings ? add_surroundings() : add_ambient();
  }

  Rgb share() const {
    const auto ratio = [](Float part, Float whole)
                           GLINT_LAMBDA { return select(whole > tiny, min(part / whole, 1.0F), 1.0F); };
    return {ratio(arrived_.x, offered_.x), ratio(arrived_.y, offered_.y), ratio(arrived_.z, offered_.z)};
  }
  Float mean_share() const {
    return select(sum(offered_) > tiny, min(sum(arrived_) / sum(offered_), 1.0F), 1.0F);
  }

 private:
  void add_lights(bool one_sample_each) {
    LightSample sample;
    for (std::uint32_t i = 0; i < tables_.lights.size(); ++i) {
      const int samples = one_sample_each ? 1 : std::max(tables_.lights[i].samples, 1);
      for (int k = 0; k < samples; ++k) {
        sample_light(tables_.lights[i], surface_.above, sampler_.draw(Use::light, i, k, samples), sample);
        add(sample, 1.0F / static_cast<float>(samples));
      }
    }
  }

  void add_ambient() {
    if (!tables_.ambient_occlusion) {
      offered_ += tables_.ambient;
      arrived_ += tables_.ambient;
      return;
    }
    const int samples = tables_.ambient_occlusion->samples;
    for (int k = 0; k < samples; ++k) {
      add(by_cosine(sampler_.draw(Use::occlusion, 0, k, samples)),
          tables_.space.distance(tables_.ambient_occlusion->distance),
          tables_.ambient / static_cast<float>(samples));
    }
  }

  /// Glowing objects, and the sky by both its brightness and the cosine, with the balance heuristic.
  void add_surroundings() {
    const PreparedScene& scene = trace_.scene;
    LightSample sample;
    if (!scene.emitters->list.empty()) {
      sample_emitter(scene, {surface_.above, surface_.normal, active_}, sampler_, sample);
      add(sample, 1.0F);
    }
    const auto passing = [&](const LaneVec& direction, Mask sent) GLINT_LAMBDA {
      return select(sent, arriving(direction, render_reach, sent, one()), one());
    };
    const LaneVec around = by_cosine(sampler_.draw(Use::occlusion));
    const LaneVec to_bright =
        scene.sky.empty() ? zero() : panorama_direction(place_in_sky(scene.sky, sampler_.draw(Use::sky)));
    const Mask above = active_ & (dot(surface_.normal, to_bright) > 0.0F);
    const Rgb of_around = passing(around, active_), of_bright = passing(to_bright, above);
    // Most of a floor has nothing in its way, and then it does not matter how bright the sky is.
    const Mask shaded =
        active_ & (max_component((offered_ - arrived_) + (one() - of_around * of_bright)) > 0.0F);
    const auto add_sky = [&](const LaneVec& direction, Mask lit, const Rgb& share) GLINT_LAMBDA {
      if (none(lit)) return;
      const Float cosine = max(dot(surface_.normal, direction), 0.0F) * (1 / pi_f);
      const Rgb light = only(lit, environment_radiance(tables_.environment, direction, lit) *
                                      (cosine / max(sky_density(scene.sky, direction, lit) + cosine, tiny)));
      offered_ += light;
      arrived_ += light * share;
    };
    add_sky(to_bright, shaded & above, of_bright);
    add_sky(around, shaded, of_around);
  }

  LaneVec by_cosine(const Point2& random) const {
    return folded_above(Frame::around(surface_.normal).to_world(cosine_direction(random)), surface_.facing);
  }

  void add(const LightSample& sample, Float weight) {
    const Float cosine = dot(surface_.normal, sample.direction);
    add(sample.direction, sample.distance, only(cosine > 0.0F, sample.color * (cosine * weight)));
  }

  void add(const LaneVec& direction, Float distance, const Rgb& irradiance) {
    const Mask lit = active_ & (max_component(irradiance) > 0.0F);
    offered_ += only(lit, irradiance);
    arrived_ += arriving(direction, distance, lit, irradiance);
  }

  HWY_NOINLINE Rgb arriving(const LaneVec& direction, Float distance, Mask lit, const Rgb& irradiance) const {
    if (none(lit)) return zero();
    trace_.counts.shadow += count(lit);
    const Rays rays{surface_.above, direction, 0.0F, distance * (1 - light_gap)};
    Blockers blockers;
    find_blockers(*tables_.geometry, tables_.materials->catcher_tints.data(), rays, lit, blockers);
    const Mask open = except(lit, blockers.blocked);
    const Mask tinted = open & has_any(blockers.tints, varying_tint);
    Rgb passed = any(tinted) ? irradiance * passing_light(rays, tinted) : irradiance;
    if (tables_.uses(feature::volume)) passed = passed * volume_shade(tables_, rays, open, {}, blockers);
    return only(open, passed);
  }

  /// Rays go straight through glass, which would cast no shadow then. So each boundary of a solid keeps back
  /// light, the more the more it would bend it.
  HWY_NOINLINE Rgb passing_light(const Rays& rays, Mask active) const {
    RayPacket packet;
    start_packet(0, lanes, packet);
    packet.rays = rays;
    packet.active = active;
    for (int layer = 0; layer < max_layers && any(packet.active); ++layer) {
      const Interaction at(tables_, packet, Sight::plain());
      if (none(at.hit)) break;
      const MaterialLanes& m = at.material;
      const Float slant = 1.0F - abs(dot(at.surface.normal, rays.direction));
      const Float bending = select(m.with(feature::thin), 0.0F, saturate(2.0F * abs(m.ior - 1.0F)));
      Rgb passed = min(m.kt, one()) * (1.0F - bending * mix(0.15F, 0.9F, square(slant)));
      if (tables_.uses(feature::blended)) passed = mix(one(), passed, at.opacity);
      packet.weight =
          select(at.hit, select(m.with(feature::catcher), at.weight, at.weight * passed), packet.weight);
      packet.active = at.hit & (max_component(packet.weight) > tiny);
      // Absorption counts from a ray's origin.
      packet.rays.origin = at.surface.below();
      packet.rays.t_max = max(packet.rays.t_max - at.hits.t, 0.0F);
    }
    return packet.weight;
  }

  const BatchTrace& trace_;
  const SceneTables& tables_;
  const Surface& surface_;
  Mask active_;
  Sampler sampler_;
  Rgb offered_ = zero(), arrived_ = zero();
};

/// Falls to 0 at the image's border, and earlier in its corners, so that a cut-out shows no frame.
Float border_fade(const BatchTrace& trace, const RayPacket& packet) {
  const auto outwards = [&](const std::uint32_t* places, float size) GLINT_LAMBDA {
    const Float from_middle =
        (2.0F * to_float(BatchTrace::read(places, packet)) + 1.0F - size) / std::max(size - 1, 1.0F);
    return square(square(square(from_middle)));
  };
  const Vec2f size = trace.scene.lens.size;
  const Float radius = sqrt(sqrt(sqrt(outwards(trace.batch.x, size.x) + outwards(trace.batch.y, size.y))));
  constexpr float fading_rim = 0.2F;
  const Float inside = saturate((1.0F - radius) / fading_rim);
  return square(inside) * (3.0F - 2.0F * inside);
}

}  // namespace

void catch_shadows(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place, Interaction& at,
                   bool lit_by_surroundings, Mask to_page) {
  const Mask caught = any(at.hit) ? at.hit & at.material.with(feature::catcher) : at.hit;
  if (none(caught)) return;
  at.hit = except(at.hit, caught);
  const CaughtLight light(trace, at.surface, caught, trace.sampler(packet, place.stream),
                          lit_by_surroundings);

  if (place.depth == 0 && trace.scene.settings.records_coverage()) {
    float* coverage = &trace.batch.coverage[packet.first_slot];
    const Float before =
        place.layer == 0 ? select(caught, 0.0F, Float::load(coverage)) : Float::load(coverage);
    const Float shadow =
        select(caught, (1.0F - before) * (1.0F - light.mean_share()) * border_fade(trace, packet), 0.0F);
    (before + shadow).store(coverage);
    return trace.tell(&Observer::shadowed, shadow);
  }

  Rgb color = only(except(caught, to_page),
                   environment_radiance(trace.scene.tables.environment, packet.rays.direction, caught) *
                       light.share() * at.weight);
  if (any(caught & to_page)) {
    const Float shadow = (1.0F - light.mean_share()) * border_fade(trace, packet);
    color += trace.find_page(packet, caught & to_page, at.weight * (1.0F - shadow));
  }
  trace.add(packet, color);
  trace.tell(&Observer::caught, color);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
