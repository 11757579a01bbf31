#pragma once

#include "shading/presence.hpp"

// The surfaces that a ray looks through: cut-outs, blended ones, and backs.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A ray that has passed this many cut-outs, panes or layers ends at the next.
inline constexpr int max_layers = 4096;

/// The same rays from just past their hits, and past a neighbour's report of the same crossing.
GLINT_INLINE Rays beyond(const Rays& rays, const Hits& hits) {
  return {rays.origin, rays.direction, hits.t * (1 + same_crossing), rays.t_max};
}

/// Where rays start that are to find the hits after these, also in the same plane. A curved shape gives only
/// its first crossing, so it has to be left behind.
GLINT_INLINE Float start_after(const Hits& hits) {
  return hits.t * select(has_any(hits.material, material_flag::curved), 1 + same_crossing, 1 - same_crossing);
}

struct Sight {
  /// Whether the rays pass through the inner side of every surface.
  bool culls_backfaces;
  /// The rays that pass through the backs of single-sided materials.
  Mask looking;
  /// A ray ends at the hit where the blended surfaces so far hide more than this share of what lies behind. A
  /// random number makes each as likely as it is opaque.
  Float threshold;
  /// Hits that an earlier search along the same rays has found, or null.
  const PassedHits* passed = nullptr;
  /// As in Footprint. On NEON, a Mask that is given no value is not empty.
  Mask glancing = no_lanes();
  Float mix_choice = 0.0F;  ///< As `random` for describe_material.

  /// That of light itself, which stops at the first surface that is there at all.
  GLINT_INLINE static Sight plain() { return {false, no_lanes(), 0.0F}; }
};

/// Whether look_through can change anything.
GLINT_INLINE bool has_unseen_hits(const SceneTables& tables, const Sight& sight) {
  return sight.culls_backfaces || tables.uses(feature::cutout | feature::blended | feature::single_sided);
}

/// Replaces the nearest hits by those at which the rays end, and returns their presence. At the distance t,
/// the rays' cones are `width` + `spread` t wide.
Float look_through(const SceneTables& tables, const Rays& rays, Mask active, const Sight& sight, Float width,
                   Float spread, Hits& hits);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
