#pragma once

#include "bvh/shortlists.hpp"
#include "shading/lights.hpp"
#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

struct Sampler;

/// How a shadow ray gets through transparent surfaces.
enum class Passage {
  straight,  ///< Through all of them, by their `kt`.
  smooth,    ///< The same, but not through frosted ones, which are lit and then seen.
  unbent,    ///< Through those that do not bend it, by what they do not reflect. Other light is found
             ///< otherwise.
};

/// What shadow rays need to know besides their way.
struct ShadowStart {
  UInt media = 0U;  ///< The MediumStack that they start in.
  Passage passage = Passage::straight;
  const Shortlist* shortlist = nullptr;  ///< As for find_blockers.
  const Sampler* sampler = nullptr;      ///< With one, volumes are tracked. Without, they are marched.
};

/// The light that passes the transparent surfaces which `blockers` has found, and the solids between them.
Rgb tint_through(const SceneTables& tables, const Rays& rays, Mask active, const ShadowStart& start,
                 const Blockers& blockers);

/// What the volumes along those rays leave.
Rgb volume_shade(const SceneTables& tables, const Rays& rays, Mask active, const ShadowStart& start,
                 const Blockers& blockers);

/// Multiplies `color` by what gets along the rays, and returns the lanes where anything may.
GLINT_INLINE Mask attenuate(const SceneTables& tables, const Rays& rays, Mask active,
                            const ShadowStart& start, Rgb& color) {
  Blockers blockers;
  find_blockers(*tables.geometry, tables.materials->tints.data(), rays, active, blockers, tables.coherence,
                start.shortlist);
  const Mask open = except(active, blockers.blocked);
  if (tables.uses(feature::volume)) color = color * volume_shade(tables, rays, open, start, blockers);
  // A ray that starts within a medium is absorbed even if it crosses no surface.
  if (tables.uses(feature::absorption))
    blockers.tints = blockers.tints | choose(equal(start.media, 0U), 0U, varying_tint);
  const Mask tinted = except(open, equal(blockers.tints, 0U));
  if (any(tinted)) color = select(tinted, color * tint_through(tables, rays, tinted, start, blockers), color);
  return open;
}

/// Whether a shadow ray that crosses nothing in the tree arrives whole.
GLINT_INLINE bool only_tree_shades(const SceneTables& tables) {
  return tables.geometry->planes.empty() && tables.geometry->solids.empty() &&
         !tables.uses(feature::absorption | feature::volume);
}

/// The same as attenuate, out of line.
Mask attenuate_again(const SceneTables& tables, const Rays& rays, Mask active, const ShadowStart& start,
                     Rgb& color);

/// To the very point on the light that was found from a point near `origin`.
GLINT_INLINE Rays shadow_rays_from(const LaneVec& origin, const LaneVec& from, const LaneVec& direction,
                                   Float distance) {
  return {origin,
          direction + (from - origin) * select(distance < render_reach, 1.0F / max(distance, tiny), 0.0F),
          0.0F, distance * (1 - light_gap)};
}

GLINT_INLINE Rays shadow_rays(const Surface& surface, const LaneVec& from, const LaneVec& direction,
                              Float distance) {
  return shadow_rays_from(surface.shadow_origin(direction), from, direction, distance);
}

/// Those of the lanes in `doubtful` whose `origin`, lifted off the surface, lies beyond another.
Mask lifted_too_far(const SceneTables& tables, const Surface& surface, const LaneVec& origin, Mask doubtful);

/// As attenuate, for shadow_rays. Those in `doubtful` start on the surface if they were lifted too far.
GLINT_INLINE Mask cast_shadow_rays(const SceneTables& tables, const Surface& surface, Mask doubtful,
                                   Rays rays, Mask active, const ShadowStart& start, Rgb& color) {
  const Rgb offered = color;
  const Mask open = attenuate(tables, rays, active, start, color);
  if (none(open & doubtful)) return open;
  const Mask again = lifted_too_far(tables, surface, rays.origin, open & doubtful);
  if (none(again)) return open;
  color = select(again, offered, color);
  rays.direction += (rays.origin - surface.above) * (1.0F / max(rays.t_max, tiny));
  rays.origin = surface.above;
  return except(open, again) |
         attenuate_again(tables, rays, again, {start.media, start.passage, nullptr, start.sampler}, color);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
