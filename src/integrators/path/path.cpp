#include "integrators/lighting/back_light.hpp"
#include "integrators/lighting/shadow_catcher.hpp"
#include "integrators/path/met_light.hpp"
#include "integrators/path/next_event.hpp"
#include "integrators/rays/endurance.hpp"
#include "shading/enclosure.hpp"

// Kajiya, "The Rendering Equation", 1986, with multiple importance sampling (Veach and Guibas, 1995).
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// From this depth on, a path of unknown worth goes on with a chance that follows its weight (Russian
/// roulette).
constexpr std::uint32_t roulette_depth = 2;
/// Where the light is known: a factor on the chance of going on, and the least chance. Time to equal noise in
/// furnished rooms changes little from half to twice these.
constexpr float survival_factor = 2.5F, least_survival = 0.1F;
/// Guides make each sample dearer, and a filter copes badly with the rare heavy survivors.
constexpr float survival_factor_to_denoise = 2 * survival_factor;
/// A path ends after this many steps that do not count against max_depth.
constexpr int most_free_steps = 4096;

/// Tilted normals can lead light into an orbit within glass that it never leaves, as no true surface does.
/// So they are blurred for a path that has lasted this long.
constexpr int longest_orbit = 40;

HWY_NOINLINE void break_orbits(Interaction& at, Mask lasting) {
  constexpr float blur = 0.7F;
  MaterialLanes& m = at.material;
  const Mask trapped =
      except(lasting & at.surface.inside & is_tilted(at.surface) & m.with(feature::transmission),
             m.with(feature::thin));
  if (none(trapped)) return;
  m.blur = select(trapped, max(m.blur, blur), m.blur);
  m.any_features |= feature::blur;
}

class PathShader {
 public:
  using Packet = PathPacket;
  /// Bounces that are alike meet the same boxes, triangles and materials.
  static constexpr bool regroups = true;

  PathShader(const BatchTrace& trace, Packet& scratch)
      : trace_(trace),
        tables_(trace.scene.tables),
        settings_(trace.scene.settings),
        lit_vertices_(static_cast<std::uint32_t>(settings_.lit_vertices())),
        counts_all_(settings_.depth_counting == DepthCounting::scatterings && settings_.max_depth),
        met_(trace),
        shortened_(scratch) {}

  GLINT_INLINE void start(int first_slot, Packet& packet) const {
    start_at_camera(trace_, first_slot, packet);
    packet.bounces = packet.spreads = packet.history = packet.bounce_region = 0U;
    packet.worth = packet.passed = 0.0F;
    packet.bounce_density = turned::never_spread;
    packet.bounce_normal = packet.left_point = zero();
    packet.left_media = 0U;
    packet.ior = ior_within(tables_, packet.media, packet.active);
    packet.weight = Rgb::all(square(packet.ior));
  }

  HWY_NOINLINE void shade(const Packet& given, const Generation<Packet>& generation) {
    trace_.take_up(given);
    const Sampler sampler = trace_.sampler(given, generation.stream);
    Flight flight;
    if (tables_.uses(feature::scattering)) flight.find(tables_, given.media, given.active);
    if (any(flight.within)) {
      shortened_ = given;
      flight.draw(sampler, shortened_);
    }
    const Packet& packet = any(flight.within) ? shortened_ : given;
    const Sight sight = trace_.random_sight(packet, generation, ~packet.diffused());
    const bool has_volumes = tables_.uses(feature::volume);
    Interaction at(trace_, packet, sight,
                   has_volumes ? flight.volumes.fly(trace_, packet, sight, sampler, flight) : nullptr);
    Mask scattered = any(flight.within) ? flight.land(at) : no_lanes();
    if (has_volumes) scattered |= flight.volumes.land(flight, at);
    if (generation.depth == 0) trace_.cover(packet, at.hit | scattered);
    if (any(at.hit)) conserve_energy(at.material);
    if (any(at.hit) && generation.depth >= longest_orbit)
      break_orbits(at, ~(packet.bounces < std::uint32_t{longest_orbit}));
    trace_.tell(&Observer::arrive, &trace_, &packet, &generation, &at);
    const Mask to_page = trace_.sees_page() ? packet.only_passed() : no_lanes();
    if (tables_.uses(feature::catcher)) catch_shadows(trace_, packet, generation, at, true, to_page);
    if (has_volumes && generation.depth == 0) {
      trace_.cover_by_volumes(packet, at.missed, flight.volumes.left, flight.volumes.glow);
      if (settings_.records_coverage()) at.weight = only(~at.missed, at.weight);
    }

    const Step step{packet, at, flight, sampler};
    Rgb color = met_light(step, to_page);
    // A path has one child, so one queue serves.
    RayQueue<Packet>& queue = *generation.reflected;
    queue.next().active = no_lanes();
    if (any(tables_.uses(feature::transmission) ? at.hit : except(at.hit, is_spent(packet)))) {
      const Float gain = at.material.uses(feature::translucent) ? choose_side(at, sampler) : 1.0F;
      leave_surfaces(step, gain, queue, color);
    }
    if (const Mask turning = except(scattered, is_spent(packet)); any(turning))
      leave_media(step, turning, queue.next(), color);
    if (any(queue.next().active) && generation.depth < settings_.depth_limit() + most_free_steps)
      queue.push();
    trace_.add(packet, color);
  }

 private:
  /// A packet, and what has become of its rays.
  struct Step {
    const Packet& packet;
    const Interaction& at;
    const Flight& flight;
    const Sampler& sampler;
  };

  /// The rays whose hits are the last to be lit.
  GLINT_INLINE Mask is_last(const Packet& packet) const { return equal(packet.bounces + 1U, lit_vertices_); }
  /// The rays that leave those hits, only to find their share of the light there.
  GLINT_INLINE Mask is_spent(const Packet& packet) const { return ~(packet.bounces < lit_vertices_); }

  /// The factor that keeps the light of the lanes in `indirect` within the clamp.
  GLINT_INLINE Float clamping(const Rgb& color, Mask indirect) const {
    return select(indirect & (max_component(color) > settings_.clamp), settings_.clamp / max_component(color),
                  1.0F);
  }

  GLINT_INLINE Rgb met_light(const Step& step, Mask to_page) {
    const auto& [packet, at, flight, sampler] = step;
    Rgb sky = any(at.missed) ? met_.sky(packet, at) * at.weight : zero();
    if (any(at.missed & to_page))
      sky = select(to_page, trace_.find_page(packet, at.missed & to_page, at.weight), sky);
    Rgb lamps = met_.has_lamps() ? met_.lamps(packet, at, flight) : zero();
    if (tables_.uses(feature::scattering)) lamps += met_.blurred_lamps(packet, at, flight);
    const Mask hidden = settings_.hide_emitters ? equal(packet.bounces, 0U) : no_lanes();
    if (any(hidden)) {
      sky = only(~except(hidden, to_page), sky);
      lamps = only(~hidden, lamps);
    }
    if (tables_.uses(feature::fire)) lamps += flight.volumes.glow;
    trace_.tell(&Observer::passed, sky, lamps);
    if (any(at.hit) && tables_.uses(feature::emission)) {
      const Rgb emitted = only(~hidden, met_.emitted(packet, at));
      trace_.tell(&Observer::glowed, emitted);
      lamps += emitted * at.weight * depth_cue_share(tables_, at.hits.t, ~packet.diffused());
    }
    if (tables_.uses(feature::transmission)) lamps = lamps * (1.0F / square(packet.ior));
    Rgb color = sky + lamps;
    if (settings_.clamp > 0) {
      // For wax that the camera sees, the way in and the walk are two bounces, and this is direct light.
      const Mask on_wax = equal(packet.bounce_density, turned::out_of_medium) & (packet.bounces < 3U);
      color = color *
              clamping(color, except((UInt(1U) < packet.spreads) | (packet.bounce_density < 0.0F), on_wax));
    }
    trace_.tell(&Observer::met, packet, sky, lamps, color);
    return color;
  }

  /// Returns what shadow rays add to the samples, for rays of the given weight.
  GLINT_INLINE Rgb add_direct_light(const Step& step, const Vertices& vertices, Rgb weight) const {
    DirectLight light;
    gather_direct_light(trace_, vertices, step.sampler, light);
    weight = only(vertices.active, weight);
    if (settings_.clamp > 0)
      weight = weight * clamping((light.diffuse + light.glossy) * weight, ~step.packet.seen_directly());
    trace_.tell(&Observer::gathered, vertices, light, weight);
    return (light.diffuse + light.glossy) * weight;
  }

  /// The hits whose frosted lobes send shadow rays. To a path that has gathered the photons which came
  /// through them, they are as smooth glass is.
  GLINT_INLINE Mask lit_frost(const Step& step) const {
    if (!step.at.material.uses(feature::frosted)) return no_lanes();
    return except(
        step.at.hit & frosted_lanes(step.at.material),
        is_spent(step.packet) | (trace_.survey.photons.empty() ? no_lanes() : step.packet.gathered()));
  }

  HWY_NOINLINE Rgb light_frost(const Step& step, const Scattering& scattering, Mask frosted,
                               const Rgb& weight) const {
    const auto& [packet, at, flight, sampler] = step;
    const Frosted lobe(at.surface, at.material, at.boundary, packet.rays.direction);
    Rgb color = zero();
    for (const bool through : {false, true}) {
      const FrostedSide side{lobe, through};
      const Mask active = frosted & lobe.spreading(through);
      if (none(active)) continue;
      const LaneVec point = through ? at.surface.below() : at.surface.above,
                    normal = through ? -at.surface.facing : at.surface.facing;
      color += add_direct_light(step, {{point, normal, active}, packet, at, {}, &scattering, flight, &side},
                                weight);
    }
    return color;
  }

  /// Makes spread bounces of those that have left by a frosted lobe that light_frost has lit.
  HWY_NOINLINE static void leave_frost(const Step& step, const Scattering::Bounce& bounce, Mask frosted,
                                       Packet& next) {
    const auto& [packet, at, flight, sampler] = step;
    const Frosted lobe(at.surface, at.material, at.boundary, packet.rays.direction);
    for (const bool through : {false, true}) {
      const Mask own = frosted & lobe.spreading(through) & (through ? bounce.passing : ~bounce.passing);
      if (none(own)) continue;
      next.spreads = next.spreads + choose(own, 1U, 0U);
      next.bounce_density = select(
          own, max(lobe.density(lobe.evaluate(bounce.direction, through, own)), tiny), next.bounce_density);
      next.bounce_normal = select(own, through ? -at.surface.facing : at.surface.facing, next.bounce_normal);
      next.bounce_region = choose(own, 0U, next.bounce_region);
    }
  }

  GLINT_INLINE void leave_surfaces(const Step& step, Float gain, RayQueue<Packet>& queue, Rgb& color) {
    const auto& [packet, at, flight, sampler] = step;
    Scattering scattering(at, packet.rays.direction, sampler);
    const Mask spreading = except(scattering.has_spread(), is_spent(packet));
    LearntRegions regions;
    if (!trace_.survey.field.empty()) {
      regions.find(trace_.survey.field, at.surface.point, at.surface.facing,
                   except(spreading, at.surface.fibres()));
      scattering.follow(trace_.survey.field, regions);
    }
    Rgb weight = at.weight * gain;
    if (tables_.depth_cue) {
      Rgb cue = zero();
      apply_depth_cue(trace_, at.hits.t, ~packet.diffused(), cue, weight);
      color += only(at.hit, cue * at.weight);
    }
    const Float reflected = max_component(weight * scattering.albedo());
    // Above 0, as the density of a spread bounce must be.
    scattering.expect_survival(max(survival(packet, regions, spreading, reflected, reflected), 0.02F));
    if (const Mask frosted = lit_frost(step); any(frosted))
      color += light_frost(step, scattering, frosted, weight);
    if (any(spreading)) {
      const Vertices vertices{
          {at.surface.above, at.surface.lit_side(), spreading}, packet, at, regions, &scattering, flight};
      color += add_direct_light(step, vertices, weight);
    }
    if (met_.finds_any() || tables_.uses(feature::transmission) || any(except(at.hit, is_last(packet))))
      go_on(step, scattering, regions, weight, reflected, queue);
  }

  /// The chance that a path goes on. Where the light is known, it follows the root mean square of what the
  /// rest of the path would add to its pixel (Rath et al., "EARS", 2022).
  GLINT_INLINE Float survival(const Packet& packet, const LearntRegions& regions, Mask spread,
                              Float reflected, Float weight) const {
    const float factor =
        settings_.denoise && !settings_.denoises_quickly() ? survival_factor_to_denoise : survival_factor;
    // Most of the light of fur has come a long way through it.
    const Float blind = select(packet.bounces < roulette_depth, 1.0F,
                               select(packet.spread_by_fibre(), 4.0F * weight, weight));
    const Float expected = select(spread & (regions.total > 0.0F),
                                  factor * reflected * sqrt(regions.promise * packet.worth), 4.0F * weight);
    const Float chance = select(packet.worth > 0.0F, max(expected, least_survival), blind);
    return select(weight > tiny, min(chance, 1.0F), 0.0F);
  }

  GLINT_INLINE void go_on(const Step& step, const Scattering& scattering, const LearntRegions& regions,
                          Rgb weight, Float reflected, RayQueue<Packet>& queue) {
    const auto& [packet, at, flight, sampler] = step;
    const Scattering::Bounce bounce = scattering.sample(sampler);
    weight = weight * bounce.weight;
    const Mask straight = bounce.passing & passes_straight(at.material, at.boundary);
    // A walk through a medium counts once, however often the medium's surface turns it back.
    Mask in_medium = flight.within;
    if (tables_.uses(feature::volume))
      in_medium |= except(packet.bounce_density > 0.0F, equal(packet.ior, 1.0F));
    const Mask walking = except(in_medium & packet.spread_by_medium(), bounce.spread);
    const Mask unseen = straight | (bounce.passing & at.boundary.hidden);
    const Float chance =
        select(unseen, select(max_component(weight) > tiny, 1.0F, 0.0F),
               min(survival(packet, regions, bounce.spread, reflected, max_component(weight)),
                   select(walking, 1.0F, endurance(settings_, packet.bounces))));
    const Mask uncounted = counts_all_ ? unseen : unseen | walking;
    const Mask ending =
        counts_all_ ? except(is_spent(packet), unseen)
                    : except(is_last(packet),
                             uncounted | (met_.finds_any() ? bounce.spread | lit_frost(step) : no_lanes())) |
                          except(is_spent(packet), straight | (walking & bounce.passing));
    const Mask alive = except(at.hit & (sampler.draw(Use::lobe).v < chance), ending);
    if (none(alive)) return;
    weight = weight * (1.0F / chance);
    trace_.counts.refraction += count(alive & bounce.passing);
    trace_.counts.reflection += count(except(alive, bounce.passing));
    trace_.tell(&Observer::departed, Departure{scattering, bounce, alive, weight, chance});

    Packet& next = at.child(packet, queue.next(), alive, bounce.passing, bounce.direction, weight);
    const LaneVec lifted = at.surface.shadow_origin(bounce.direction);
    Mask lifting = alive & bounce.spread;
    if (any(lifting & at.lifted_far))
      lifting = except(lifting, lifted_too_far(tables_, at.surface, lifted, lifting & at.lifted_far));
    next.rays.origin = select(lifting, lifted, next.rays.origin);
    // The wider a bounce scatters, the less detail of a texture it can show.
    next.cone_spread = select(bounce.spread, max(next.cone_spread, min(0.05F / sqrt(bounce.density), 0.1F)),
                              next.cone_spread);
    // Within glass, no relief is filtered away: light that a bump has turned in needs one to get out.
    if (at.material.uses(feature::transmission) && at.material.uses(feature::texture)) {
      const Mask within = (at.surface.inside & ~bounce.passing) | (bounce.passing & ~at.surface.inside);
      const Mask solid = except(at.material.with(feature::transmission), at.material.with(feature::thin));
      const Mask sharp = within & solid & at.material.with(feature::texture);
      next.cone_width = select(sharp, 0.0F, next.cone_width);
      next.cone_spread = select(sharp, 0.0F, next.cone_spread);
    }
    next.bounces = packet.bounces + choose(uncounted, 0U, 1U);
    next.spreads = packet.spreads + choose(bounce.spread, 1U, 0U);
    next.history = packet.history | choose(bounce.passing, has::passed, has::turned_back) |
                   choose(bounce.spread, has::diffused | has::gathered, 0U);
    if (tables_.uses(feature::unlit)) {
      const Float matte = mean(at.material.kd) * Departure{scattering, bounce}.white_weight(at.surface);
      const Mask lost = bounce.spread & ((2.0F * matte > mean(bounce.weight)) | bounce.passing);
      next.history = next.history | choose(lost, has::lost_image, 0U);
    }
    next.ior = packet.ior;
    if (at.material.uses(feature::transmission))
      next.ior = select(except(bounce.passing, at.material.with(feature::thin)),
                        at.boundary.ior_beyond(packet.ior), packet.ior);
    next.worth = select(bounce.spread & packet.seen_directly() & (regions.total > tiny),
                        2.0F / max(regions.total * reflected, tiny), packet.worth);
    const Mask from_medium = (packet.bounce_density > 0.0F) & equal(sum(abs(packet.bounce_normal)), 0.0F);
    const Mask left_medium = except(walking & bounce.passing & from_medium,
                                    at.material.with(feature::thin) | equal(packet.ior, 1.0F));
    // Few photons land on a fibre, so its paths find the lamps themselves.
    const Mask sharp = (packet.bounce_density > trace_.survey.senders.sharp_density) |
                       packet.spread_by_fibre() | equal(packet.bounce_density, turned::after_sharp);
    const Float turned_density = select(
        packet.seen_directly(), turned::never_spread,
        select(left_medium, turned::out_of_medium, select(sharp, turned::after_sharp, turned::after_spread)));
    next.bounce_density = select(bounce.spread, scattering.surviving(bounce.density),
                                 select(straight, packet.bounce_density, turned_density));
    next.bounce_normal = select(bounce.spread, at.surface.lit_side(), packet.bounce_normal);
    next.bounce_region = choose(bounce.spread, regions.index, packet.bounce_region);
    next.left_point = select(straight, packet.left_point, packet.bounce_point());
    next.left_media = choose(straight, packet.left_media, packet.media);
    next.passed = select(straight, packet.passed + at.hits.t, 0.0F);
    if (const Mask frosted = except(alive & lit_frost(step), bounce.spread); any(frosted))
      leave_frost(step, bounce, frosted, next);
  }

  /// Adds the rays that media scatter to `next`, which holds those that leave surfaces.
  HWY_NOINLINE void leave_media(const Step& step, Mask scattered, Packet& next, Rgb& color) {
    const auto& [packet, at, flight, sampler] = step;
    const LaneVec point = packet.rays.origin + packet.rays.direction * at.hits.t;
    const Mask walking = counts_all_ ? no_lanes() : packet.spread_by_medium();
    color += add_direct_light(step, {{point, zero(), scattered}, packet, at, {}, nullptr, flight}, at.weight);
    // A bright medium dims a walk slowly, and ending a few walks at each step would turn that into noise.
    const Float chance = select(packet.seen_directly(), 1.0F, min(2.0F * max_component(at.weight), 1.0F));
    const Mask alive = scattered & (sampler.draw(Use::lobe).v < chance) & (max_component(at.weight) > tiny);
    if (none(alive)) return;
    trace_.counts.reflection += count(alive);
    Packet turned = packet;
    turned.rays = {point, flight.turned(packet.rays.direction, sampler.draw(Use::bounce)), 0.0F,
                   render_reach};
    turned.weight = at.weight * (1.0F / chance);
    turned.cone_width = packet.cone_width + packet.cone_spread * at.hits.t;
    turned.cone_spread = max(packet.cone_spread, least_spread_in_media);
    turned.active = alive;
    turned.bounces = packet.bounces + choose(walking, 0U, 1U);
    turned.spreads = packet.spreads + 1U;
    turned.history = (packet.history & ~has::gathered) | (has::turned_back | has::diffused | has::lost_image);
    turned.bounce_density = flight.phase(dot(packet.rays.direction, turned.rays.direction));
    turned.bounce_normal = zero();
    turned.bounce_region = 0U;
    turned.passed = 0.0F;
    if (none(next.active)) {
      next = turned;
    } else {
      move_rays(turned, next, {UInt::counting_from(0), alive});
    }
  }

  const BatchTrace& trace_;
  const SceneTables& tables_;
  const RenderSettings& settings_;
  std::uint32_t lit_vertices_;
  bool counts_all_;  ///< Each step of a walk, and the mirror that shows a lamp.
  MetLight met_;
  Packet& shortened_;  ///< The packet at hand, if a medium ends some of its rays early.
};

}  // namespace

std::unique_ptr<SampleTracer> make_path_tracer(const TraceTask& task) {
  return std::make_unique<TreeTracer<PathShader, PathPacket>>(task);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
