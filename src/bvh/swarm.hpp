#pragma once

#include "bvh/child_order.hpp"
#include "bvh/slabs.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Walks one tree with rays that have nothing in common. One ray alone mostly waits: for memory, and for
/// branches that cannot be predicted. So the rays take turns. In each round every ray opens one node or tests
/// one leaf, in loops whose bodies do not branch, and what it needs next is fetched meanwhile.
///
/// An `Ordered` ray starts with what is nearest. The others end when their t_max is negative.
template <bool Ordered>
class Swarm {
 public:
  /// `t_max` may fall during the walk.
  GLINT_INLINE Swarm(const Tree& tree, const ShapeRay<lanes>& rays, const LaneVec& inverse,
                     const Float& t_floor, const Float& t_max, UInt z_axis)
      : near_scale_(inverse * shrunk),
        far_scale_(inverse * grown),
        signs_(choose(inverse.x < 0.0F, 1U, 0U) | choose(inverse.y < 0.0F, 2U, 0U) |
               choose(inverse.z < 0.0F, 4U, 0U)),
        z_axis_(z_axis),
        tree_(tree),
        rays_(rays),
        t_floor_(t_floor),
        t_max_(t_max) {}

  /// Calls test_leaf(leaf, lane, entry) for the leaves that a ray enters, unless it clearly misses all in
  /// them.
  template <typename TestLeaf>
  GLINT_INLINE void walk(std::uint32_t active, const TestLeaf& test_leaf) {
    for (const int lane : EachLane(active)) {
      next_[lane] = tree_.root;
      top_[lane] = &levels_[1][lane];
      *top_[lane] = {{}, {&tree_.root.node(), 0, 0}};
    }
    std::uint32_t at_nodes = active, at_leaves = 0;
    while (active != 0) {
      for (const int lane : EachLane(at_nodes)) open(lane);
      std::uint32_t crossing = 0;
      for (const int lane : EachLane(at_leaves)) crossing |= std::uint32_t{may_cross(lane)} << lane;
      for (const int lane : EachLane(crossing)) test_leaf(next_[lane], lane, entry_[lane]);
      std::uint32_t ended = 0, passed = 0;
      at_leaves = 0;
      for (const int lane : EachLane(active)) {
        ended |= std::uint32_t{top_[lane] == &levels_[1][lane]} << lane;
        take_next(lane);
        at_leaves |= std::uint32_t{next_[lane].is_leaf()} << lane;
      }
      if constexpr (Ordered) {
        passed = bits(Float::load(entry_) > t_max_);
      } else {
        ended |= bits(t_max_ < 0.0F);
      }
      active &= ~ended;
      at_nodes = active & ~passed & ~at_leaves;
      at_leaves &= active & ~passed;
    }
  }

 private:
  /// A node on a ray's stack. Above the bottom, each has children left to visit.
  struct Level {
    float entries[node_width];
    Visits visits;
  };

  GLINT_INLINE void open(int lane) {
    const int signs = static_cast<int>(signs_[lane]);
    const Vectors<wide> origin = rays_.origin[lane];
    const Slabs<wide> slabs{origin, origin, near_scale_[lane], far_scale_[lane], t_floor_[lane]};
    Level* const level = top_[lane] + lanes;
    const Child child = next_[lane];
    const std::uint32_t entered =
        entered_children(child.node(), slabs, Octant(signs), t_max_[lane], level->entries);
    level->visits = Visits::of(child, Ordered ? signs : signs ^ 7, entered);
    top_[lane] = level - std::ptrdiff_t{entered == 0} * lanes;
  }

  GLINT_INLINE bool may_cross(int lane) const {
    const Child leaf = next_[lane];
    if (wide < max_leaf_size || leaf.kind() != triangle_kind) return true;
    // The normals and ids lie beyond what was fetched.
    const float* records = tree_.records.data() + leaf.offset();
    __builtin_prefetch(records + MeshShape::Field::normal * leaf.size() + 8);
    __builtin_prefetch(records + field::material * leaf.size());
    const EdgeTest<wide> edges(rays_.turned_origin[lane], rays_.shear[lane], static_cast<int>(z_axis_[lane]),
                               ManyRecords<wide>{records, leaf.size()});
    return (bits(edges.inside()) & ((1U << leaf.size()) - 1)) != 0;
  }

  /// At the bottom of the stack it takes some child of the root, which is never looked at.
  GLINT_INLINE void take_next(int lane) {
    Level* const level = top_[lane];
    const int slot = level->visits.take_or_any();
    top_[lane] = level - std::ptrdiff_t{level->visits.done()} * lanes;
    entry_[lane] = level->entries[slot];
    next_[lane] = level->visits.node->children[slot];
    const std::uintptr_t address = next_[lane].address(tree_.records.data());
    for (std::size_t line = 0; line < sizeof(Node); line += 64)
      __builtin_prefetch(std::bit_cast<const void*>(address + line));
  }

  LaneVec near_scale_, far_scale_;
  UInt signs_, z_axis_;
  float entry_[lanes]{};
  Child next_[lanes];
  Level* top_[lanes];
  const Tree& tree_;
  const ShapeRay<lanes>& rays_;
  const Float& t_floor_;
  const Float& t_max_;
  /// Row 1 is the bottom of every ray's stack. A ray that ends steps below it.
  Level levels_[max_tree_depth + 3][lanes];
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
