#include "integrators/lighting/back_light.hpp"
#include "integrators/lighting/direct_light.hpp"
#include "integrators/lighting/shadow_catcher.hpp"
#include "integrators/whitted/bundle.hpp"
#include "integrators/whitted/pruning.hpp"
#include "integrators/whitted/single_scattering.hpp"
#include "integrators/whitted/volume_light.hpp"
#include "shading/volumes/lanes.hpp"

// Whitted, "An Improved Illumination Model for Shaded Display", 1980.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

constexpr std::uint32_t most_hazy_steps = 64;

struct WhittedPacket : RayPacket {
  Float start_margin;  ///< Surface::margin where a mirror ray started, else 0.
  UInt hazy_steps;     ///< Boundaries of haze so far. They are no bounces.
  UInt blurs;          ///< Rough surfaces so far, whose highlights have shown the sun.
  PassedHits passed;   ///< Only behind a blended surface, where packets do not merge.

  GLINT_INLINE void move_own(const WhittedPacket& from, const auto& move) {
    move(from.start_margin, start_margin);
    move(from.hazy_steps, hazy_steps);
    move(from.blurs, blurs);
  }
};

class WhittedShader {
 public:
  using Packet = WhittedPacket;

  WhittedShader(const BatchTrace& trace, Bundle& bundle)
      : trace_(trace), tables_(trace.scene.tables), settings_(trace.scene.settings), bundle_(bundle) {
    random_ =
        tables_.ambient_occlusion || tables_.uses(feature::blur | feature::mirror_metal | feature::coat);
    for (const LightRecord& light : tables_.lights) {
      random_ = random_ || light.samples > 0;
      visible_lights_ = visible_lights_ || light.visible;
    }
  }

  GLINT_INLINE void start(int first_slot, Packet& packet) const {
    start_at_camera(trace_, first_slot, packet);
    packet.start_margin = 0.0F;
    packet.hazy_steps = packet.blurs = 0U;
  }

  GLINT_INLINE void shade_together(std::span<const Packet* const> packets,
                                   const Generation<Packet>& generation) {
    const bool culls_backfaces = generation.depth == 0 && trace_.scene.lens.cull_backfaces;
    for (std::size_t start = 0; start < packets.size(); start += lanes) {
      const int size = static_cast<int>(std::min<std::size_t>(packets.size() - start, lanes));
      const bool bundled = size >= Shortlists::fewest_packets && generation.layer == 0 && deep_tree_;
      if (bundled) {
        const RayPacket* members[lanes];
        for (int i = 0; i < size; ++i) members[i] = packets[start + i];
        bundle_.trace(trace_, std::span(members, size), culls_backfaces);
      }
      for (int i = 0; i < size; ++i) {
        member_ = bundled ? std::optional(i) : std::nullopt;
        shade(*packets[start + i], generation, culls_backfaces);
      }
    }
  }

 private:
  GLINT_INLINE void shade(const Packet& packet, const Generation<Packet>& generation, bool culls_backfaces) {
    trace_.take_up(packet);
    Interaction at(
        trace_, packet,
        {culls_backfaces, packet.active, trace_.least_presence(),
         generation.layer > 0 ? &packet.passed : nullptr, no_lanes(), trace_.mix_choice(packet, generation)},
        member_ ? &bundle_.contact(*member_) : nullptr);
    if (generation.depth == 0 && generation.layer == 0) trace_.cover(packet, at.hit);
    trace_.tell(&Observer::arrive, &trace_, &packet, &generation, &at);
    if (trace_.sampling != Sampling::light) return;

    const bool has_volumes = tables_.uses(feature::volume);
    if (has_volumes) {
      find_veil(trace_, packet, generation, at, veil_);
      at.weight = at.weight * veil_.left;
    }
    const Mask to_page = trace_.sees_page() && generation.depth > 0 && !generation.reflected_before
                             ? packet.active
                             : no_lanes();
    if (tables_.uses(feature::catcher)) catch_shadows(trace_, packet, generation, at, false, to_page);
    if (any(at.missed & to_page)) trace_.add(packet, trace_.find_page(packet, at.missed, at.weight));
    const Mask to_sky = except(at.missed, to_page);
    Rgb color = any(to_sky)
                    ? only(to_sky, environment_radiance(tables_.environment, packet.rays.direction, to_sky))
                    : zero();
    if (const auto& sky = tables_.environment.sky; sky && any(to_sky))
      color +=
          only(to_sky & equal(packet.blurs, 0U), sun_disc(*sky, packet.rays.direction, packet.cone_spread));
    Rgb on_the_way = zero();  // Light that is absorbed less than that of the hit. It is already weighted.
    if (visible_lights_) color += lights_in_view(packet, at, on_the_way);
    if (tables_.uses(feature::scattering)) {
      Rgb scattered = scattered_once(trace_, packet, generation, at);
      if (has_volumes) scattered += veil_.light;
      trace_.tell(&Observer::hazed, scattered);
      on_the_way += scattered;
    }
    // In an image with alpha, the background does not show through a blended surface either.
    if (generation.depth == 0 && (generation.layer > 0 || has_volumes) && settings_.records_coverage())
      color = only(at.hit, color);
    trace_.tell(&Observer::saw, color);
    if (any(at.hit)) {
      const Sampler sampler = random_ ? trace_.sampler(packet, generation.stream) : Sampler{0U, 0U, 0};
      Rgb local = local_color(packet, at, sampler);
      if (tables_.uses(feature::fire)) local += firelight(trace_, packet, generation, at);
      Rgb weight = at.weight;
      apply_depth_cue(trace_, at.hits.t, at.hit, local, weight);
      if (tables_.uses(feature::blended)) {
        local = local * at.opacity;
        weight = weight * at.opacity;
        go_behind(packet, generation, at);
      }
      color += only(except(at.hit, started_on_plane(packet, at)), local);
      if ((generation.depth < settings_.depth_limit() || tables_.uses(feature::scattering)) &&
          at.material.uses(feature::mirror | feature::transmission | feature::coat))
        branch(packet, generation, at, sampler, weight);
    }
    color = color * at.weight;
    if (tables_.uses(feature::absorption | feature::volume)) color += on_the_way;
    if (has_volumes && generation.depth == 0)
      trace_.cover_by_volumes(packet, at.missed, veil_.left, veil_.light);
    trace_.add(packet, color);
  }

  /// A ray from the line where two planes cross starts on both, so it sees neither. It still bounces off the
  /// second, and so stays in a room that planes enclose.
  GLINT_INLINE static Mask started_on_plane(const Packet& packet, const Interaction& at) {
    return has_any(at.hits.material, material_flag::plane) & (at.hits.t < 2.0F * packet.start_margin);
  }

  /// Within an absorbing solid, they are added to `absorbed` instead.
  HWY_NOINLINE Rgb lights_in_view(const Packet& packet, const Interaction& at, Rgb& absorbed) const {
    const Mask absorbing = max_component(packet.weight - at.weight) > 0.0F;
    const Rays rays{packet.rays.origin, packet.rays.direction, packet.rays.t_min, at.hits.t};
    Rgb color = zero();
    for (const LightRecord& light : tables_.lights) {
      if (!light.visible) continue;
      Float t, density;
      const Mask through = pass_through_light(light, rays, packet.active, t, density);
      color += only(except(through, absorbing), light.color);
      const Mask dimmed = through & absorbing;
      if (none(dimmed)) continue;
      Rgb weight = at.weight_at(tables_, packet, t, dimmed);
      if (tables_.uses(feature::volume))
        weight = weight * marched_left(tables_, rays, t, packet.media, dimmed);
      absorbed += only(dimmed, weight * Rgb(light.color));
    }
    return color;
  }

  /// The indices, in order, of the lights that may shine on any of the hits. The others would add exactly
  /// nothing.
  HWY_NOINLINE const std::vector<std::uint32_t>& lights_facing(const Interaction& at) {
    const LightGroups& groups = *trace_.scene.light_groups;
    Vec3f low = at.surface.point[first(bits(at.hit))], high = low;
    for (const int lane : EachLane(at.hit)) {
      low = min(low, at.surface.point[lane]);
      high = max(high, at.surface.point[lane]);
    }
    groups.tree.find_shining((low + high) * 0.5F,
                             (high - low) * 0.5F + Vec3f::all(1e-5F * max_component(max(-low, high))),
                             facing_);
    for (std::uint32_t& source : facing_) source = groups.pooled[source];
    for (const std::uint32_t index : groups.single)
      facing_.insert(std::ranges::lower_bound(facing_, index), index);
    return facing_;
  }

  GLINT_INLINE Rgb local_color(const Packet& packet, Interaction& at, const Sampler& sampler) {
    const LocalLighting lighting(tables_, packet, at, sampler, trace_.counts);
    const Rgb ambient = lighting.ambient();
    Rgb color = at.material.ke + ambient;
    // Gouraud's corners lie outside the hits' bounds.
    const bool sifting = trace_.scene.light_groups->has_dark_sides &&
                         !(at.surface.has_vertex_data && any(at.surface.vertices.gouraud));
    const auto lights =
        static_cast<std::uint32_t>(sifting ? lights_facing(at).size() : tables_.lights.size());
    for (std::uint32_t k = 0; k < lights; ++k) {
      const std::uint32_t i = sifting ? facing_[k] : k;
      LightTerms terms;
      if (lighting.terms_of(i, terms, member_ ? bundle_.shortlist(*member_, i) : nullptr)) {
        color += terms.diffuse + terms.specular;
        trace_.tell(&Observer::diffused, terms.diffuse);
      }
    }
    if (at.material.uses(feature::translucent)) color += back_light(trace_, packet, at, sampler);
    trace_.tell(&Observer::shaded, &sampler, ambient);
    return color;
  }

  /// Sends the rays on through the blended surfaces that they have hit, at no cost in depth.
  HWY_NOINLINE void go_behind(const Packet& packet, const Generation<Packet>& generation,
                              const Interaction& at) const {
    if (generation.depth == 0) {
      float* coverage = &trace_.batch.coverage[packet.first_slot];
      const Float before =
          generation.layer == 0 ? select(at.hit, 0.0F, Float::load(coverage)) : Float::load(coverage);
      select(at.hit, 1.0F - (1.0F - before) * (1.0F - at.opacity), before).store(coverage);
    }
    Rgb weight = packet.weight * (1.0F - at.opacity);
    if (tables_.uses(feature::volume)) weight = weight * veil_.left;
    const Mask going = at.hit & (max_component(weight) > settings_.min_weight);
    if (none(going) || generation.layer == max_layers) return;
    Packet& next = generation.behind->next();
    next.start_margin = packet.start_margin;
    next.hazy_steps = packet.hazy_steps;
    next.blurs = packet.blurs;
    static_cast<RayPacket&>(next) = static_cast<const RayPacket&>(packet);
    next.rays.t_min = start_after(at.hits);
    next.weight = weight;
    next.active = going;
    next.passed = {at.hits.t, at.hits.id, at.hits.inner_id, at.hits.material};
    generation.behind->push_whole();
  }

  GLINT_INLINE UInt blurs_after(const Packet& packet, const Interaction& at, Features rough) const {
    return tables_.environment.sky ? packet.blurs + choose(at.material.with(rough), 1U, 0U) : UInt(0U);
  }

  GLINT_INLINE void branch(const Packet& packet, const Generation<Packet>& generation, const Interaction& at,
                           const Sampler& sampler, const Rgb& weight) {
    SpecularRays rays;
    split_specular(at.surface, at.material, at.boundary, packet.rays.direction, sampler, rays);
    if (at.material.uses(feature::coat))
      add_coat_mirror(at.surface, at.material, packet.rays.direction, sampler, rays);
    Branches branches{weight * rays.reflected_share, weight * rays.refracted_share, at.hit, at.hit};
    auto& [reflected_weight, refracted_weight, reflecting, refracting] = branches;
    reflecting &= max_component(reflected_weight) > settings_.min_weight;
    refracting &= max_component(refracted_weight) > settings_.min_weight;
    const UInt bounces = UInt(static_cast<std::uint32_t>(generation.depth)) - packet.hazy_steps;
    UInt hazy_steps = packet.hazy_steps;
    if (tables_.uses(feature::scattering)) {
      const Mask may_bounce = bounces < static_cast<std::uint32_t>(settings_.depth_limit());
      const Mask hazy = at.material.with(feature::scattering) & at.material.with(feature::unbent) &
                        (hazy_steps < most_hazy_steps);
      reflecting &= may_bounce;
      refracting &= may_bounce | hazy;
      hazy_steps = hazy_steps + choose(hazy, 1U, 0U);
    }
    if (pruning_.watches(generation.depth))
      pruning_.prune(packet, generation.stream, bounces, rays.reflected_share + rays.refracted_share,
                     branches);
    if (any(reflecting)) {
      trace_.counts.reflection += count(reflecting);
      Packet& next = at.child(packet, generation.reflected->next(), reflecting, no_lanes(), rays.reflected,
                              reflected_weight);
      next.start_margin = at.surface.margin;
      next.hazy_steps = packet.hazy_steps;
      next.blurs = blurs_after(packet, at, feature::blur | feature::coat);
      generation.reflected->push();
    }
    if (any(refracting)) {
      trace_.counts.refraction += count(refracting);
      Packet& next = at.child(packet, generation.refracted->next(), refracting, ~no_lanes(), rays.refracted,
                              refracted_weight);
      next.start_margin = 0.0F;
      next.hazy_steps = hazy_steps;
      next.blurs = blurs_after(packet, at, feature::blur);
      generation.refracted->push();
    }
  }

  const BatchTrace& trace_;
  const SceneTables& tables_;
  const RenderSettings& settings_;
  Bundle& bundle_;
  std::optional<int> member_;  ///< The place in the bundle of the packet that is being shaded.
  bool deep_tree_ = Shortlists::can_help(tables_.geometry->tree);
  bool random_ = false;
  bool visible_lights_ = false;
  std::vector<std::uint32_t> facing_;
  Veil veil_;  ///< Of the packet at hand. Only with feature::volume.
  Pruning pruning_{trace_};
};

}  // namespace

std::unique_ptr<SampleTracer> make_whitted_tracer(const TraceTask& task) {
  return std::make_unique<TreeTracer<WhittedShader, Bundle>>(task);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
