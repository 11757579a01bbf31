#pragma once

#include <span>

#include "bvh/geometry.hpp"
#include "simd/target.hpp"

// Rays without shading, for code outside the kernels.
namespace glint {

/// A bare ray in render space, and after cast_rays what it hit.
struct BareRay {
  Vec3f origin, direction;
  float t_max = render_reach;  ///< Becomes the hit's distance.
  bool hit = false;
  std::uint32_t id = 0, inner_id = 0;
};

/// Finds the nearest hits, or with `shadow` only whether anything is in the way. `tints` is as for
/// find_blockers.
void cast_rays(std::string_view simd, const Geometry& geometry, const std::uint32_t* tints,
               std::span<BareRay> rays, bool shadow);

GLINT_DECLARE_KERNELS(void cast_bare_rays(const Geometry& geometry, const std::uint32_t* tints,
                                          std::span<BareRay> rays, bool shadow))

}  // namespace glint
