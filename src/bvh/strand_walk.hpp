#pragma once

#include "bvh/strays.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Walks a tree of strands with one packet. In fur, boxes overlap and a ray soon hits something, so it pays
/// to go strictly from near to far. Each ray has a stack of its own, and they take one step each in turn, so
/// that none waits for memory. As in Traversal, the order changes no result.
template <typename Query>
class StrandWalk {
 public:
  /// As for Traversal.
  GLINT_INLINE StrandWalk(const Owner& owner, Query& query, const LaneVec& origin, const LaneVec& direction,
                          Float t_min, Float t_floor)
      : walkers_(origin, direction, t_min, t_floor), owner_(owner), query_(query) {}

  HWY_NOINLINE void run(Child root, std::uint32_t active) {
    for (const int lane : EachLane(active)) {
      children_[0][lane] = root;
      tops_[lane] = 0;
    }
    for (std::uint32_t at_node = active, at_leaf = 0; (at_node | at_leaf) != 0;) {
      for (const int lane : EachLane(at_node)) open_node(lane);
      for (const int lane : EachLane(at_leaf)) open_leaf(lane);
      const std::uint32_t stepped = at_node | at_leaf;
      // Waiting fills the register, but rays go on in vain until they know of their hits.
      if (2 * pair_count_ >= std::min(count(stepped), register_lanes)) test_pairs();
      std::uint32_t going = 0;
      at_leaf = 0;
      for (const int lane : EachLane(stepped)) {
        int top = tops_[lane] - 1;
        while (top >= 0 && entries_[top][lane] > query_.t_max()[lane]) --top;
        if (top < 0) continue;
        tops_[lane] = top;
        prefetch(children_[top][lane]);
        going |= 1U << lane;
        at_leaf |= std::uint32_t{children_[top][lane].is_leaf()} << lane;
      }
      at_node = going & ~at_leaf;
    }
    if (pair_count_ > 0) test_pairs();
  }

 private:
  /// Replaces the node by the children that the ray enters, with the nearest on top.
  GLINT_INLINE void open_node(int lane) {
    const int top = tops_[lane];
    const Node& node = children_[top][lane].node();
    const LoneWalker walker(walkers_, lane);
    alignas(32) float entries[node_width];
    const std::uint32_t entered =
        entered_children(boxes_of(node), walker.slabs(), walker.octant(), query_.t_max()[lane], entries);
    for (const int slot : EachLane(entered)) {
      std::uint32_t farther = 0;
      for (int i = 0; i < node_width; i += wide) {
        const Wide others = Wide::load(entries + i);
        farther |= bits(others > entries[slot]) << i |
                   (bits(equal(others, entries[slot])) << i & ((1U << slot) - 1));
      }
      const int place = top + count(farther & entered);
      children_[place][lane] = node.children[slot];
      entries_[place][lane] = entries[slot];
    }
    tops_[lane] = top + count(entered);
  }

  GLINT_INLINE void open_leaf(int lane) {
    const Child leaf = children_[tops_[lane]][lane];
    const ShapeRay<wide> ray = LoneWalker(walkers_, lane).ray();
    std::uint32_t near = 0;
    for (int i = 0; i < (wide == max_leaf_size ? wide : leaf.size()); i += wide)
      near |= bits(may_cross(ShapeTag<Curves>(), ray, ManyRecords<wide>{leaf.records() + i, leaf.size()}))
              << i;
    for (const int i : EachLane(near & leaf.primitives())) {
      if (pair_count_ == pairs_.capacity) test_pairs();
      pairs_.set(pair_count_++, lane, entries_[tops_[lane]][lane], leaf.records() + i, leaf.size());
      const Strands& strands = *owner_.curves->strands;
      const std::uint32_t id = reveal_integer(leaf.records()[Curves::Field::id * leaf.size() + i]);
      const Float4* points = &strands.points[id >> strands.piece_bits];
      __builtin_prefetch(points);
      __builtin_prefetch(points + (strands.basis == CurveBasis::linear ? 1 : 3));
    }
  }

  HWY_NOINLINE void test_pairs() {
    pairs_.test(pair_count_, walkers_, owner_, query_);
    pair_count_ = 0;
  }

  static constexpr int deepest = max_tree_depth * (node_width - 1) + 1;

  Walkers walkers_;
  Owner owner_;
  Query& query_;
  Pairings<Curves> pairs_;
  int pair_count_ = 0;
  /// Where on its stack each ray's child at hand is. Once that is opened, how many are left.
  int tops_[lanes];
  Child children_[deepest][lanes];
  float entries_[deepest][lanes];
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
