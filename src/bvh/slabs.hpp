#pragma once

#include <array>

#include "bvh/tree.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Lanes for testing one ray against several boxes or primitives.
inline constexpr int wide = std::min(register_lanes, node_width);
using Wide = Floats<wide>;

/// Where those rows of Node::bounds start, in floats, that a ray meets first. The other row of an axis is at
/// that ^ node_width.
struct alignas(16) Octant {
  std::uint32_t near_x, near_y, near_z;
};

/// By `signs`, whose bit k is set if the direction is negative along axis k.
inline constexpr auto octants = [] {
  std::array<Octant, 8> all{};
  for (std::uint32_t signs = 0; signs < all.size(); ++signs)
    all[signs] = {(signs & 1) * node_width, (2 + (signs >> 1 & 1)) * node_width,
                  (4 + (signs >> 2)) * node_width};
  return all;
}();

inline constexpr float shrunk = 1 - 0x1p-20F, grown = 1 + 0x1p-20F;

/// The slab test. The scales are 1 / direction, a little smaller for entry and larger for exit, so rounding
/// never loses a box (Ize, "Robust BVH Ray Traversal", 2013).
///
/// Each step is monotonic, so a ray that enters a box enters all boxes around it, no later. For the same
/// reason the extremes of a packet's origins and scales make a test that passes whenever any ray's does.
template <int N>
struct Slabs {
  Vectors<N> near_origin, far_origin, near_scale, far_scale;
  Floats<N> t_min;

  /// row(i) gives the bounds at i floats into Node::bounds.
  template <typename Row>
  GLINT_INLINE Masks<N> enters(const Row& row, const Octant& octant, Floats<N> t_max,
                               Floats<N>& entry) const {
    entry = max(max((row(octant.near_x) - near_origin.x) * near_scale.x,
                    (row(octant.near_y) - near_origin.y) * near_scale.y),
                max((row(octant.near_z) - near_origin.z) * near_scale.z, t_min));
    const Floats<N> exit = min(min((row(octant.near_x ^ node_width) - far_origin.x) * far_scale.x,
                                   (row(octant.near_y ^ node_width) - far_origin.y) * far_scale.y),
                               min((row(octant.near_z ^ node_width) - far_origin.z) * far_scale.z, t_max));
    return entry <= exit;
  }

  /// The same for rays of any octants, whose directions are negative where `down`. row(i) is row i of
  /// Node::bounds.
  template <typename Row>
  GLINT_INLINE Masks<N> any_enter(const Row& row, const Masks<N> (&down)[3], Floats<N> t_max,
                                  Floats<N>& entry) const {
    const auto as_met = [&](std::uint32_t at) GLINT_LAMBDA {
      return select(down[at / node_width / 2], row(at / node_width ^ 1), row(at / node_width));
    };
    return enters(as_met, Octant{0, 2 * node_width, 4 * node_width}, t_max, entry);
  }
};

/// Gives the rows of a node's boxes, from a slot on.
GLINT_INLINE auto boxes_of(const Node& node) {
  return [&node](int first) GLINT_LAMBDA { return ManyRecords<wide>{&node.bounds[0][first], 1}; };
}

/// One bit for each of those children that is entered, and the distances at which.
GLINT_INLINE std::uint32_t entered_children(const auto& boxes, const Slabs<wide>& slabs, const Octant& octant,
                                            Wide t_max, float* entries) {
  std::uint32_t entered = 0;
  for (int i = 0; i < node_width; i += wide) {
    Wide entry;
    entered |= bits(slabs.enters(boxes(i), octant, t_max, entry)) << i;
    entry.store(entries + i);
  }
  return entered;
}

/// Writes the greatest lane of each vector to `greatest`, which has room for 16.
template <std::size_t Count, int Width = register_lanes>
GLINT_INLINE void reduce_each(const std::array<Register, Count>& vectors, float* greatest) {
  if constexpr (Width == 1) {
#pragma GCC unroll 12
    for (std::size_t i = 0; i < Count; ++i) vectors[i].store(greatest + i * register_lanes);
  } else {
    std::array<Register, (Count + 1) / 2> halved;
#pragma GCC unroll 6
    for (std::size_t i = 0; i < Count; i += 2)
      halved[i / 2] = max_of_pairs(vectors[i], vectors[std::min(i + 1, Count - 1)]);
    reduce_each<halved.size(), Width / 2>(halved, greatest);
  }
}

/// From the negated least and the greatest value on each axis, those at the octant's near side, or with `far`
/// at the other.
GLINT_INLINE Vectors<wide> extremes(const float* greatest, const Octant& octant, int far) {
  static constexpr float signs[6] = {-1, 1, -1, 1, -1, 1};
  const std::size_t x = octant.near_x / node_width ^ far, y = octant.near_y / node_width ^ far,
                    z = octant.near_z / node_width ^ far;
  return {Wide(greatest[x]) * signs[x], Wide(greatest[y]) * signs[y], Wide(greatest[z]) * signs[z]};
}

/// One test for all active rays, which share an octant (Boulos, Wald and Shirley, "Geometric and Arithmetic
/// Culling Methods for Entire Ray Packets", 2006).
GLINT_INLINE Slabs<wide> enclosing_slabs(const Slabs<lanes>& rays, Mask active, const Octant& octant) {
  std::array<Register, 12> values;
  const LaneVec &origin = rays.near_origin, &scale = rays.near_scale;
  const Float components[6] = {origin.x, origin.y, origin.z, scale.x, scale.y, scale.z};
#pragma GCC unroll 6
  for (int i = 0; i < 6; ++i) {
    values[2 * i] = folded(select(active, -components[i], -never));
    values[2 * i + 1] = folded(select(active, components[i], -never));
  }
  float greatest[16];
  reduce_each(values, greatest);
  // The last factor is more than grown / shrunk.
  return {extremes(greatest, octant, 1), extremes(greatest, octant, 0), extremes(greatest + 6, octant, 0),
          extremes(greatest + 6, octant, 1) * (1 + 0x1p-18F), 0.0F};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
