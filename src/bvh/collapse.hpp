#pragma once

#include <array>
#include <vector>

#include "bvh/split.hpp"

namespace glint {

/// A binary tree over a cluster, and the cheapest way to merge it into nodes of eight children (Ylitie,
/// Karras and Laine, "Efficient Incoherent Ray Traversal on GPUs Through Compressed Wide BVHs", 2017).
class Collapse {
 public:
  /// A part of the binary tree.
  struct Part {
    std::span<Reference> references;
    Box bounds;
    int left = -1, right = -1;  ///< Negative if it is not divided.
    bool is_leaf = true;        ///< If it takes one slot of a node.
    /// Entry i is for the case that it may take i + 1 slots: its cost, and how many of them go to `left`. If
    /// none do, it takes one slot whole.
    std::array<float, node_width> costs;
    std::array<std::uint8_t, node_width> left_slots;
  };

  /// Reorders the cluster's references. After `free_depth` levels the binary tree halves by count.
  Collapse(const Cluster& cluster, int free_depth);

  const Part& whole() const { return parts_.back(); }
  /// The children of the node that the part becomes. Returns their number.
  int children_of(const Part& part, std::array<const Part*, node_width>& children) const;

 private:
  int divide(const Cluster& cluster, int free_depth);
  const Part** gather(const Part& part, int slots, const Part** children) const;

  std::vector<Part> parts_;
};

}  // namespace glint
