#pragma once

#include <optional>
#include <span>

#include "bvh/box.hpp"

namespace glint {

/// A run of references that will become one subtree.
struct Cluster {
  std::span<Reference> references;
  Box bounds = Box::empty();
  Box centers = Box::empty();  ///< Of Box::twice_center.

  static Cluster of(std::span<Reference> references);

  void include(const Reference& reference) {
    bounds.include(reference.box);
    centers.include(reference.box.twice_center());
  }
  void include(const Cluster& other) {
    bounds.include(other.bounds);
    centers.include(other.centers);
  }
};

/// The cost of testing the references as a leaf, where testing one more box costs 1, if they fit in one.
std::optional<float> leaf_cost(std::span<const Reference> references);

/// Reorders the cluster's references into two halves, by the binned surface area heuristic (Wald, "On fast
/// Construction of SAH-based Bounding Volume Hierarchies", 2007). Returns false if it should be a leaf.
/// `balanced` halves by count instead, which bounds the depth. The result is the same for any thread count.
bool split_cluster(const Cluster& cluster, bool balanced, Cluster& left, Cluster& right);

}  // namespace glint
