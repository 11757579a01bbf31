#pragma once

#include "bvh/holes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The points origin + t * direction with t_min < t <= t_max. t_min is at least 0, and t_max finite.
struct Rays {
  LaneVec origin, direction;
  Float t_min, t_max;
};

inline constexpr std::uint32_t no_hit = ~0U;

struct Hits {
  Float t;        ///< t_max where nothing was hit.
  UInt id;        ///< Or no_hit.
  UInt inner_id;  ///< The primitive within an instance.
  UInt material;  ///< With the flags of material_flag.
  /// As in Crossing.
  LaneVec normal;
  Float detail[2], slack;

  /// 1 / radius, where the material has material_flag::curved.
  GLINT_INLINE const Float& curvature() const { return detail[0]; }
  GLINT_INLINE Mask found() const { return ~equal(id, no_hit); }
};

/// Neighbouring triangles report a crossing of their edge at distances that differ by less than this share.
inline constexpr float same_crossing = 0x1p-21F;

/// The last hit that each ray has gone past.
struct PassedHits {
  Float t;
  UInt id, inner_id;
  UInt material;  ///< A hit on this at the same distance is the same crossing again. It may be no_hit.
};

struct Shortlist;

/// The crossings that are no hits. Either may be null.
struct Skipped {
  const PassedHits* passed = nullptr;  ///< These, and all before them.
  const Holes* holes = nullptr;
};

/// The nearest hit of each active ray. Of hits at equal distances, the lowest id comes first. A `shortlist`
/// must have been made for these rays.
void find_hits(const Geometry& geometry, const Rays& rays, Mask active, Hits& hits, Skipped skipped = {},
               Coherence coherence = Coherence::doubtful, const Shortlist* shortlist = nullptr);

struct Blockers {
  Mask blocked;
  /// Where not blocked: the number of surfaces crossed, and the union of their tints.
  UInt crossings, tints;
};

/// `tints` has an entry for each material: 0 if it is opaque. Stops at the first opaque hit. A `shortlist`
/// must not be blocked. Without `holes`, a holed_tint counts like any other.
void find_blockers(const Geometry& geometry, const std::uint32_t* tints, const Rays& rays, Mask active,
                   Blockers& blockers, Coherence coherence = Coherence::doubtful,
                   const Shortlist* shortlist = nullptr, const Holes* holes = nullptr);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
