#pragma once

#include "bvh/trace.hpp"
#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A shadow ray stops this share short of its light, which may lie on a surface.
inline constexpr float light_gap = 0x1p-12F;

/// Light that arrives at a point from one direction, unless something is in the way.
struct LightSample {
  LaneVec direction;  ///< Unit length, to the light.
  Float distance;     ///< render_reach for a light at infinity.
  /// What a white diffuse surface that faces the light would show, on average over samples.
  Rgb color;
  /// By solid angle; 0 if no ray could hit this light by chance.
  Float density;
  LaneVec normal;  ///< Of the light's surface, if it has one: on either side, and of any length.

  /// For radiance that was found with the given density.
  GLINT_INLINE void set_radiance(const Rgb& radiance, Float by_density, Mask valid) {
    density = select(valid, by_density, 0.0F);
    color = radiance * select(valid & (by_density > tiny), (1 / pi_f) / by_density, 0.0F);
  }
  GLINT_INLINE void aim(const LaneVec& offset) {
    distance = length(offset);
    direction = offset * (1.0F / max(distance, tiny));
  }
};

/// Veach's power heuristic: the weight of a sample that `own` found and `other` might have.
GLINT_INLINE Float power_heuristic(Float own, Float other) {
  return 1.0F / (1.0F + square(min(other / max(own, tiny), 1e15F)));
}

/// Where on a lamp photons start, and the way that it faces there.
struct PhotonOrigin {
  LaneVec point, normal;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
