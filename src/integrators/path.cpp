#include "integrators/direct_light.hpp"
#include "integrators/light_sorting.hpp"
#include "integrators/light_sources.hpp"
#include "integrators/scattering.hpp"
#include "integrators/shadow_catcher.hpp"
#include "prepare/photon_sources.hpp"

// Kajiya, "The Rendering Equation", 1986, with multiple importance sampling (Veach and Guibas, 1995).
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

struct PathPacket : RayPacket {
  Float bounce_density;  ///< That of the last bounce if it was spread, else one of the values below.

  GLINT_INLINE void move_own(const PathPacket& from, const LaneMove& move) {
    move(from.bounce_density, bounce_density);
  }
};

constexpr float seen_directly = 0;  // Only mirrors and glass lie between here and the camera.
constexpr float caustic = -1;       // Mirrors or glass, after a spread bounce.

/// From this depth on, a path goes on with a chance that follows its weight (Russian roulette).
constexpr int roulette_depth = 2;

class PathShader {
 public:
  using Packet = PathPacket;

  explicit PathShader(const BatchTrace& trace)
      : trace_(trace), scene_(trace.scene), tables_(trace.scene.tables), settings_(trace.scene.settings) {}

  GLINT_INLINE void start(int first_slot, Packet& packet) const {
    start_at_camera(trace_, first_slot, packet);
    packet.bounce_density = seen_directly;
  }

  GLINT_INLINE void shade(const Packet& packet, const Generation<Packet>& generation) {
    Interaction at(tables_, packet,
                   trace_.random_sight(packet, generation, equal(packet.bounce_density, seen_directly)));
    if (generation.depth == 0) trace_.cover(packet, at.hit);
    if (any(at.hit)) conserve_energy(tables_, at.hit, at.material);
    record_ = trace_.probe != nullptr ? &record_ray(trace_, packet, generation, at) : nullptr;

    const Rgb caught =
        tables_.uses(feature::catcher) ? catch_shadows(trace_, packet, generation, at) : zero();
    Rgb color = light_from_afar(packet, at);
    if (trace_.batch.parts != nullptr)
      sort_path_light(trace_, packet, generation.depth, color * at.weight, zero(), zero());
    if (record_ != nullptr) {
      record_->background = color[probed_lane];
      if (generation.depth > 0) record_->kind = probed_kind_;
    }
    if (any(at.hit)) {
      const bool last = generation.depth == settings_.max_depth;
      const Sampler sampler = trace_.sampler(packet, generation.stream);
      const Scattering scattering(tables_, at, packet.rays.direction, sampler);
      Rgb local = emitted(packet, at);
      Rgb glossy = zero();
      const Rgb lit = any(scattering.has_spread())
                          ? direct_light({at, scattering, packet.media, last, glossy}, sampler)
                          : zero();
      if (trace_.batch.parts != nullptr) {
        sort_path_light(trace_, packet, generation.depth, only(at.hit, local * at.weight),
                        (lit - glossy) * at.weight, glossy * at.weight);
      }
      local += lit;
      Rgb weight = at.weight;
      apply_depth_cue(tables_, at.hits.t, equal(packet.bounce_density, seen_directly), local, weight,
                      record_);
      color += only(at.hit, local);
      if (!last) go_on(packet, generation, at, scattering, sampler, weight);
    }
    color = color * at.weight;
    trace_.add(packet, color);
    if (record_ != nullptr) record_->contribution = (color + caught)[probed_lane];
  }

 private:
  struct Vertex {
    const Interaction& at;
    const Scattering& scattering;
    UInt media;
    bool last;    ///< No ray goes on from here to find light by itself.
    Rgb& glossy;  ///< Gets the highlight's part of the direct light.
  };

  /// The weight of light that a ray hit, and that a shadow ray from its origin finds with `light_density`.
  GLINT_INLINE Float weight_of_hit(const Packet& packet, Float light_density) const {
    const Mask shared = (packet.bounce_density > 0.0F) & (light_density > 0.0F);
    if (settings_.strategy == LightStrategy::materials) return 1.0F;
    return select(shared,
                  settings_.strategy == LightStrategy::lights
                      ? 0.0F
                      : power_heuristic(packet.bounce_density, light_density),
                  1.0F);
  }

  /// The environment, and area and sphere lights.
  GLINT_INLINE Rgb light_from_afar(const Packet& packet, const Interaction& at) const {
    Rgb color = zero();
    if (any(at.missed)) {
      const Float weight = weight_of_hit(packet, sky_density(scene_.sky, packet.rays.direction, at.missed));
      color = only(at.missed,
                   environment_radiance(tables_.environment, packet.rays.direction, at.missed) * weight);
    }
    for (const LightRecord& light : tables_.lights) {
      if (!light.has_surface) continue;
      Mask counting = packet.active;
      if (!light.visible) counting = except(counting, equal(packet.bounce_density, seen_directly));
      if (sends_photons(light, settings_)) counting = except(counting, equal(packet.bounce_density, caustic));
      Float density;
      const Mask through = pass_through_light(light, packet.rays, at.hits.t, counting, density);
      if (any(through)) color += only(through, Rgb(light.color) * weight_of_hit(packet, density));
    }
    return color;
  }

  GLINT_INLINE Rgb emitted(const Packet& packet, const Interaction& at) const {
    if (!at.material.uses(feature::emission)) return zero();
    const Rgb color =
        at.material.ke * weight_of_hit(packet, emitter_density(scene_, packet.rays, at, at.hit));
    if (record_ != nullptr) record_->hit->emitted = color[probed_lane];
    return color;
  }

  /// Next-event estimation: a shadow ray to each light, to one glowing object, and to the environment.
  GLINT_INLINE Rgb direct_light(const Vertex& vertex, const Sampler& sampler) const {
    const LaneVec& point = vertex.at.surface.above;
    const Mask active = vertex.scattering.has_spread();
    Rgb color = zero();
    LightSample sample;
    for (std::uint32_t i = 0; i < tables_.lights.size(); ++i) {
      const LightRecord& light = tables_.lights[i];
      sample_light(light, point, light.samples > 0 ? sampler.draw(Use::light, i) : Point2{0.0F, 0.0F},
                   sample);
      color += lit_by(vertex, sample, ProbedLight::Source::light, i);
    }
    if (!scene_.emitters.list.empty()) {
      sample_emitter(scene_.emitters, point, sampler.draw(Use::emitter), sampler.draw(Use::emitter_point),
                     active, sample);
      color += lit_by(vertex, sample, ProbedLight::Source::emitters, 0);
    }
    if (!scene_.sky.empty()) {
      sample_sky(scene_, sampler.draw(Use::sky), active, sample);
      color += lit_by(vertex, sample, ProbedLight::Source::environment, 0);
    }
    if (!trace_.survey.photons.empty()) color += caustics(vertex.at, active, sampler);
    return color;
  }

  HWY_NOINLINE Rgb lit_by(const Vertex& vertex, const LightSample& sample, ProbedLight::Source source,
                          std::size_t index) const {
    const Surface& surface = vertex.at.surface;
    const Float cosine = dot(surface.normal, sample.direction);
    Mask facing = vertex.scattering.has_spread() & (cosine > 0.0F) & (max_component(sample.color) > 0.0F);
    if (settings_.strategy == LightStrategy::materials && !vertex.last)
      facing = except(facing, sample.density > 0.0F);
    LightTerms terms = LightTerms::dark();
    if (any(facing)) {
      trace_.counts.shadow += count(facing);
      Rgb color = sample.color;
      const bool bounces_find_it = source != ProbedLight::Source::light || tables_.lights[index].has_surface;
      const Mask lit =
          attenuate(tables_, shadow_rays(surface, surface.above, sample.direction, sample.distance), facing,
                    {vertex.media, bounces_find_it ? Passage::none : Passage::sheets}, color);
      terms.offered = only(facing, sample.color);
      terms.arrived = only(lit, color);
      if (settings_.strategy == LightStrategy::both && !vertex.last) {
        color =
            color * select(sample.density > 0.0F,
                           power_heuristic(sample.density, vertex.scattering.density(sample.direction, lit)),
                           1.0F);
      }
      terms.diffuse = only(lit, color * cosine * vertex.at.material.kd);
      terms.specular = only(lit, color * vertex.scattering.gloss(sample.direction, lit));
      vertex.glossy += terms.specular;
    }
    if (record_ != nullptr) record_light(*record_, source, index, terms);
    return terms.diffuse + terms.specular;
  }

  HWY_NOINLINE Rgb caustics(const Interaction& at, Mask active, const Sampler& sampler) const {
    LightTerms terms = LightTerms::dark();
    for (const int lane : EachLane(active)) {
      terms.arrived.set(lane, trace_.survey.photons.density(at.surface.point[lane], at.surface.facing[lane],
                                                            sampler.index[lane]));
    }
    terms.offered = terms.arrived;
    terms.diffuse = terms.arrived * at.material.kd;
    if (record_ != nullptr) record_light(*record_, ProbedLight::Source::photons, 0, terms);
    return terms.diffuse;
  }

  GLINT_INLINE void go_on(const Packet& packet, const Generation<Packet>& generation, const Interaction& at,
                          const Scattering& scattering, const Sampler& sampler, Rgb weight) {
    const Point2 random = sampler.draw(Use::lobe);
    const Scattering::Bounce bounce = scattering.sample(random.u, sampler);
    weight = weight * bounce.weight;
    const Float chance = generation.depth < roulette_depth ? select(max_component(weight) > tiny, 1.0F, 0.0F)
                                                           : min(max_component(weight), 1.0F);
    const Mask alive = at.hit & (random.v < chance);
    if (none(alive)) return;
    if (trace_.batch.parts != nullptr) {
      const Float of_kd = dot(at.surface.normal, bounce.direction) * (1 / pi_f) / max(bounce.density, tiny);
      sort_path_bounce(trace_, packet, at, bounce.spread, bounce.passing, at.material.kd * of_kd,
                       bounce.weight);
    }
    trace_.counts.refraction += count(alive & bounce.passing);
    trace_.counts.reflection += count(except(alive, bounce.passing));
    if (record_ != nullptr) {
      probed_kind_ = any(bounce.spread)            ? ProbedRay::Kind::scattered
                     : any(alive & bounce.passing) ? ProbedRay::Kind::refracted
                                                   : ProbedRay::Kind::reflected;
    }

    // A path has one child, so one queue serves.
    Packet& next = at.child(packet, *generation.reflected, alive, bounce.passing, bounce.direction,
                            weight * (1.0F / chance));
    next.rays.origin = select(bounce.spread, at.surface.shadow_origin(bounce.direction), next.rays.origin);
    next.bounce_density = select(bounce.spread, bounce.density,
                                 select(equal(packet.bounce_density, seen_directly), seen_directly, caustic));
    // The wider a bounce scatters, the less detail of a texture it can show.
    next.cone_spread = select(bounce.spread, max(next.cone_spread, min(0.05F / sqrt(bounce.density), 0.1F)),
                              next.cone_spread);
    generation.reflected->push();
  }

  const BatchTrace& trace_;
  const PreparedScene& scene_;
  const SceneTables& tables_;
  const RenderSettings& settings_;
  ProbedRay* record_ = nullptr;
  ProbedRay::Kind probed_kind_ = ProbedRay::Kind::camera;  ///< Of the probed path's next ray.
};

}  // namespace

std::unique_ptr<SampleTracer> make_path_tracer(const TraceTask& task) {
  return std::make_unique<TreeTracer<PathShader>>(task);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
