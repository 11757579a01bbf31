#pragma once

#include "bvh/beams.hpp"
#include "bvh/trace.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The parts of a tree that the rays of one packet can hit, roughly in the order in which to try them.
struct Shortlist {
  struct Entry {
    const Node* parent;
    std::uint8_t slot;
    std::uint8_t primitives;  ///< For a leaf, one bit for each that is worth a test.
  };
  static constexpr int capacity = 23;

  int size;
  bool blocked;  ///< Every shadow ray crosses something opaque, and the rest means nothing.
  /// What lies beyond this share of a ray's t_max may be missing. For shadow rays it is 1.
  float horizon;
  Entry entries[capacity];
};

/// Walks a tree once for up to `lanes` packets, each as a beam in one lane, so that neighbours share the work
/// of coming down from the root. The tests pass whenever a ray's own might, so no hit depends on them.
class Shortlists {
 public:
  /// Fewer than this are better off alone.
  static constexpr int fewest_packets = 4;

  /// Not among so few primitives that a packet gets to them as quickly.
  GLINT_INLINE static bool can_help(const Tree& tree) {
    return tree.primitives >= std::size_t{2} * node_width;
  }

  /// The rays of packet i start in box i of `starts`, and at their t_max lie in that of `ends`, to within
  /// rounding. `packets` has a bit for each. `tints` is as for find_blockers, or null for find_hits.
  void make(const Tree& tree, const Boxes<lanes>& starts, const Boxes<lanes>& ends, std::uint32_t packets,
            const std::uint32_t* tints);

  GLINT_INLINE void clear() { listed_ = 0; }

  /// Null if its rays had better start at the root.
  GLINT_INLINE const Shortlist* of(int packet) const {
    return (listed_ >> packet & 1) != 0 ? &lists_[packet] : nullptr;
  }

 private:
  std::uint32_t listed_ = 0;
  Shortlist lists_[lanes];
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
