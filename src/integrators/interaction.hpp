#pragma once

#include "integrators/batch_trace.hpp"
#include "shading/specular.hpp"
#include "shading/visibility.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What a packet's rays meet. All but `hit`, `missed`, `hits` and `weight` is filled only if something is
/// hit.
struct Interaction {
  Mask hit, missed;
  Hits hits;
  Rgb weight;  ///< The packet's, less what was absorbed on the way.
  Float cone_width;
  Surface surface;
  MaterialLanes material;
  Boundary boundary;

  GLINT_INLINE Interaction(const Stage& stage, const RayPacket& packet, bool cull_backfaces) {
    find_hits(*stage.geometry, packet.rays, packet.active, hits);
    if (cull_backfaces || stage.uses(feature::cutout))
      skip_unseen_hits(stage, packet.rays, packet.active, cull_backfaces, hits);
    hit = packet.active & hits.found();
    missed = except(packet.active, hit);
    weight = packet.weight;
    Mask leaving = no_lanes();
    if (any(hit)) {
      cone_width = packet.cone_width + packet.cone_spread * hits.t;
      describe_surface(stage, packet.rays, hits, hit, surface);
      describe_material(stage, packet.rays, hits, cone_width, surface, material);
      boundary.hidden = no_lanes();
      boundary.media_after = packet.media;
      if (material.uses(feature::transmission))
        find_boundary(stage, surface, packet.media, material, boundary);
      leaving = hit & surface.inside;
    }
    if (stage.uses(feature::absorption)) {
      weight = weight * transmittance(stage, packet.media, hits.t, packet.active, leaving,
                                      hits.material & material_flag::index);
    }
  }

  /// The next packet of `queue`, set up for children of the lanes in `active`. Those in `passing` go through
  /// the surface. The caller may change it before queue.push().
  GLINT_INLINE RayPacket& child(const RayPacket& parent, RayQueue& queue, Mask active, Mask passing,
                                const Vec& direction, const Rgb& child_weight) const {
    RayPacket& next = queue.next();
    next.rays = {select(passing, surface.below(), surface.above), direction, 0.0F, render_reach};
    next.weight = child_weight;
    next.slot = parent.slot;
    next.media = choose(passing, boundary.media_after, parent.media);
    next.cone_width = cone_width;
    // A curved mirror widens the cone by twice the angle through which its normal turns.
    const Float widening = select(has_any(hits.material, material_flag::curved), cone_width * hits.u, 0.0F);
    next.cone_spread = min(parent.cone_spread + select(passing, 0.5F, 2.0F) * widening, 1.0F);
    next.history = parent.history;
    next.active = active;
    next.first_slot = parent.first_slot;
    return next;
  }
};

/// The share of a hit's colour that depth cueing leaves.
GLINT_INLINE Float depth_cue_share(const Stage& stage, Float t) {
  const DepthCue& cue = *stage.depth_cue;
  const float far = stage.space.distance(cue.far);
  return cue.min + (cue.max - cue.min) * saturate((far - t) / (far - stage.space.distance(cue.near)));
}

/// Starts the probe's record of the ray in the packet's only active lane.
ProbedRay& record_ray(const BatchTrace& trace, const RayPacket& packet, const Generation& generation,
                      const Interaction& at);

/// A probe traces one sample, which stays in the first lane.
inline constexpr int probed_lane = 0;

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
