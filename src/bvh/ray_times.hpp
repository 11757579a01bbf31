#pragma once

#include "bvh/glides.hpp"
#include "simd/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// When within its moment each ray of this thread's packet sets out, from -0.5 to 0.5. A ray that is sent on
/// a packet's behalf keeps its lane, and so its time.
Float& ray_times();

/// How far the gliding layer has got for those rays. It is never 0 or 1, since empty boxes are infinite.
GLINT_INLINE Float glide_shares(const Geometry& geometry) {
  return clamp(ray_times() * geometry.glide_step + geometry.glide_share, 0x1p-20F, 1 - 0x1p-20F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
