#pragma once

#include "integrators/rays/batch_trace.hpp"
#include "shading/spectrum.hpp"
#include "shading/specular.hpp"
#include "shading/visibility.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Where a packet's rays end.
struct Contact {
  Mask hit;
  Hits hits;
  Float opacity;    ///< Only if the scene uses feature::blended.
  Surface surface;  ///< Only if something is hit.

  /// `shortlist` is as for find_hits.
  GLINT_INLINE void find(const SceneTables& tables, const RayPacket& packet, const Sight& sight,
                         const Shortlist* shortlist = nullptr) {
    const MeshHoles holes = MeshHoles::for_cones(tables);
    find_hits(*tables.geometry, packet.rays, packet.active, hits, {sight.passed, holes.if_any()},
              tables.coherence, shortlist);
    if (has_unseen_hits(tables, sight))
      opacity = look_through(tables, packet.rays, packet.active, sight, packet.cone_width, packet.cone_spread,
                             hits);
    hit = packet.active & hits.found();
    if (none(hit)) return;
    describe_surface(tables, packet.rays, hits, hit, surface);
    surface.glanced = sight.glancing;
  }
};

/// What a packet's rays meet. All but `hit`, `missed`, `hits` and `weight` is filled only if something is
/// hit.
struct Interaction {
  Contact own_contact;  ///< Unless the contact was known.
  Contact& contact;
  Hits& hits = contact.hits;
  Float& opacity = contact.opacity;
  Surface& surface = contact.surface;
  Mask hit, missed;
  Rgb weight;  ///< The packet's, less what was absorbed on the way.
  Float cone_width;
  MaterialLanes material;
  Boundary boundary;
  /// Where Surface::shadow_origin may lie beyond another surface, and that would show: it is lifted by about
  /// a pixel or more, or the ray has come through a gap as low.
  Mask lifted_far;

  /// For a sample of the batch, with its wavelength. A contact that is `known` must outlive this.
  GLINT_INLINE Interaction(const BatchTrace& trace, const RayPacket& packet, const Sight& sight,
                           Contact* known = nullptr)
      : Interaction(trace.scene.tables, packet, sight, blueness(trace, packet), known) {
    if (!trace.scene.tables.uses(feature::dispersion)) return;
    for (const int lane : EachLane(disperses(packet))) trace.batch.dispersed[packet.slot[lane]] = true;
  }

  HWY_NOINLINE Interaction(const SceneTables& tables, const RayPacket& packet, const Sight& sight,
                           const Float& blueness = 0.0F, Contact* known = nullptr)
      : contact(known != nullptr ? *known : own_contact) {
    if (known == nullptr) contact.find(tables, packet, sight);
    hit = contact.hit;
    missed = except(packet.active, hit);
    weight = packet.weight;
    Mask leaving = no_lanes();
    if (any(hit)) {
      cone_width = packet.cone_width + packet.cone_spread * hits.t;
      describe_material(tables, packet.rays, hits, cone_width, surface, material, sight.mix_choice);
      boundary.hidden = boundary.relative = no_lanes();
      boundary.media_after = packet.media;
      if (material.uses(feature::transmission))
        find_boundary(tables, surface, packet.media, material, boundary, blueness);
      leaving = hit & surface.inside;
      lifted_far = no_lanes();
      if (surface.has_vertex_data) {
        const Float low = min(cone_width, hits.t * -dot(surface.facing, packet.rays.direction));
        lifted_far =
            surface.vertices.smooth & (dot(surface.vertices.lift, surface.vertices.lift) > 0.25F * low * low);
      }
    }
    if (tables.uses(feature::absorption)) {
      const Stretch way{packet.rays.origin, packet.rays.direction, 0.0F, hits.t};
      weight = weight * transmittance(tables, packet.media, way, packet.active, leaving,
                                      hits.material & material_flag::index);
    }
  }

  Interaction(const Interaction&) = delete;

  /// The packet's weight, less what is absorbed up to `t`, which lies before the hit.
  Rgb weight_at(const SceneTables& tables, const RayPacket& packet, Float t, Mask active) const;
  /// The hits at which the way on may depend on the wavelength.
  Mask disperses(const RayPacket& packet) const;

  GLINT_INLINE static Float blueness(const BatchTrace& trace, const RayPacket& packet) {
    if (!trace.scene.tables.uses(feature::dispersion) || trace.sampling != Sampling::light) return 0.0F;
    return blueness_of(trace.batch.channel, trace.scene.settings.samples > 1
                                                ? trace.sampler(packet, 0).draw(Use::wavelength)
                                                : Point2{0.5F, 0.5F});
  }

  /// Sets `next` up for children of the lanes in `active`, and returns it. Those in `passing` go through the
  /// surface. The caller fills in its packet's own members.
  template <typename Packet>
  GLINT_INLINE Packet& child(const Packet& parent, Packet& next, Mask active, Mask passing,
                             const LaneVec& direction, const Rgb& child_weight) const {
    next.rays = {select(passing, surface.below(), surface.above), direction, 0.0F, render_reach};
    next.weight = child_weight;
    next.slot = parent.slot;
    next.media = choose(passing, boundary.media_after, parent.media);
    next.cone_width = cone_width;
    // A curved mirror widens the cone by twice the angle through which its normal turns.
    const Float widening =
        select(has_any(hits.material, material_flag::curved), cone_width * hits.curvature(), 0.0F);
    next.cone_spread = min(parent.cone_spread + select(passing, 0.5F, 2.0F) * widening, 1.0F);
    next.active = active;
    next.first_slot = parent.first_slot;
    return next;
  }
};

/// The share of the colour of the hits in `where` that the depth cue leaves.
GLINT_INLINE Float depth_cue_share(const SceneTables& tables, Float t, Mask where) {
  if (!tables.depth_cue) return 1.0F;
  const DepthCue& cue = *tables.depth_cue;
  const float far = tables.space.distance(cue.far);
  return select(where,
                cue.min + (cue.max - cue.min) * saturate((far - t) / (far - tables.space.distance(cue.near))),
                1.0F);
}

/// Fades the local colour of the hits in `where`, and the weight of their children, if the scene has a depth
/// cue.
GLINT_INLINE void apply_depth_cue(const BatchTrace& trace, Float t, Mask where, Rgb& local, Rgb& weight) {
  const SceneTables& tables = trace.scene.tables;
  if (!tables.depth_cue) return;
  const Float share = depth_cue_share(tables, t, where);
  local = local * share + Rgb(tables.depth_cue->color) * (1.0F - share);
  weight = weight * share;
  trace.tell(&Observer::faded, share);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
