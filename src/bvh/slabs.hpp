#pragma once

#include "bvh/shapes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Lanes for testing one ray against several boxes or primitives.
inline constexpr int wide = std::min(lanes, node_width);
using Wide = Floats<wide>;

/// Which rows of Node::bounds a ray meets first. It is the same for all rays of one octant.
struct Octant {
  int near_x, near_y, near_z;

  /// Bit k of `signs` is set if the direction is negative along axis k.
  GLINT_INLINE explicit Octant(int signs)
      : near_x(signs & 1), near_y(2 + (signs >> 1 & 1)), near_z(4 + (signs >> 2)) {}
};

/// The slab test. The scales are 1 / direction, a little smaller for entry and larger for exit, so rounding
/// never loses a box (Ize, "Robust BVH Ray Traversal", 2013).
///
/// Each step is monotonic, so a ray that enters a box enters all boxes around it, no later. For the same
/// reason the extremes of a packet's origins and scales make a test that passes whenever any ray's does.
template <int N>
struct Slabs {
  Vectors<N> near_origin, far_origin, near_scale, far_scale;
  Floats<N> t_min;

  template <typename Row>
  GLINT_INLINE Masks<N> enters(const Row& row, const Octant& octant, Floats<N> t_max,
                               Floats<N>& entry) const {
    entry = max(max((row(octant.near_x) - near_origin.x) * near_scale.x,
                    (row(octant.near_y) - near_origin.y) * near_scale.y),
                max((row(octant.near_z) - near_origin.z) * near_scale.z, t_min));
    const Floats<N> exit = min(min((row(octant.near_x ^ 1) - far_origin.x) * far_scale.x,
                                   (row(octant.near_y ^ 1) - far_origin.y) * far_scale.y),
                               min((row(octant.near_z ^ 1) - far_origin.z) * far_scale.z, t_max));
    return entry <= exit;
  }
};

/// One bit for each child that is entered, and the distances at which.
GLINT_INLINE std::uint32_t entered_children(const Node& node, const Slabs<wide>& slabs, const Octant& octant,
                                            Wide t_max, float* entries) {
  std::uint32_t entered = 0;
  for (int i = 0; i < node_width; i += wide) {
    Wide entry;
    entered |= bits(slabs.enters(ManyRecords<wide>{&node.bounds[0][i], node_width}, octant, t_max, entry))
               << i;
    entry.store(entries + i);
  }
  return entered;
}

/// The greatest of the active lanes, or with `negate` the least.
GLINT_INLINE Wide extreme(Float values, Mask active, bool negate) {
  const float sign = negate ? -1.0F : 1.0F;
  return sign * largest(select(active, values * sign, -never));
}

GLINT_INLINE Vectors<wide> extremes(const Vec& values, Mask active, int negate_bits) {
  return {extreme(values.x, active, (negate_bits & 1) != 0),
          extreme(values.y, active, (negate_bits & 2) != 0),
          extreme(values.z, active, (negate_bits & 4) != 0)};
}

/// One test for all active rays, which share an octant (Boulos, Wald and Shirley, "Geometric and Arithmetic
/// Culling Methods for Entire Ray Packets", 2006).
GLINT_INLINE Slabs<wide> enclosing_slabs(const Slabs<lanes>& rays, Mask active, int signs) {
  return {extremes(rays.near_origin, active, signs), extremes(rays.near_origin, active, ~signs),
          extremes(rays.near_scale, active, ~signs), extremes(rays.far_scale, active, signs), 0.0F};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
