#pragma once

#include <span>

#include "shading/scene_tables.hpp"
#include "simd/target.hpp"

namespace glint {

/// A glowing triangle or sphere, in render space.
struct Emitter {
  Vec3f corner;  ///< Or the sphere's centre.
  Vec3f edges[2];
  float radius = 0;  ///< 0 for a triangle.
  Color radiance;    ///< The mean, if it is not `even`.
  bool even = true;
  bool mirrored = false;  ///< The cross product of its edges points inwards.
  std::int8_t side = 0;   ///< 1 if only its outer side glows, and -1 if only the inner.
  std::uint32_t id = 0, inner_id = 0, material = 0;  ///< As a hit on it has them.
};

GLINT_DECLARE_KERNELS(
    /// Estimates the mean radiance of the emitters that are not even.
    void measure_glow(const SceneTables& tables, std::span<Emitter> emitters))

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// One Emitter a lane.
struct EmitterLanes {
  LaneVec corner = zero(), edges[2] = {zero(), zero()};
  Float radius = 0.0F;
  Rgb radiance = zero();
  UInt id = 0U, inner_id = 0U, material = 0U;
  std::uint32_t uneven = 0, mirrored = 0;  ///< A bit a lane.
  Float side = 0.0F;

  GLINT_INLINE EmitterLanes() = default;

  void set(int lane, const Emitter& emitter);

  /// The unit normal on the outer side, at a point on them.
  LaneVec outward(const LaneVec& point) const;

  /// What rays of unit direction see that meet the emitters at `t`. There, a triangle's second and third
  /// corner have the given weights, and the rays' cones are `width` wide.
  Rgb glow(const SceneTables& tables, const LaneVec& origin, const LaneVec& direction, Float t,
           const Point2& weights, Float width) const;
};

/// The weights of a triangle's second and third corner, for points spread evenly over it.
GLINT_INLINE Point2 triangle_weights(const Point2& random) {
  const Float reach = sqrt(random.u);
  return {reach * random.v, reach * (1.0F - random.v)};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
