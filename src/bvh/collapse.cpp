#include "bvh/collapse.hpp"

namespace glint {
namespace {

/// Of opening a node, where testing one more box costs 1. Less would trace no faster, and take more memory.
constexpr float node_cost = 4;

}  // namespace

Collapse::Collapse(const Cluster& cluster, int free_depth) {
  parts_.reserve(cluster.references.size());
  divide(cluster, free_depth);
}

int Collapse::divide(const Cluster& cluster, int free_depth) {
  Part part{cluster.references, cluster.bounds};
  const float area = cluster.bounds.half_area();
  const std::optional<float> tests = leaf_cost(cluster.references);
  const float as_leaf = area * (1 + tests.value_or(0));
  part.costs.fill(as_leaf);
  if (Cluster left, right; split_cluster(cluster, free_depth <= 0, left, right)) {
    part.left = divide(left, free_depth - 1);
    part.right = divide(right, free_depth - 1);
    const auto &left_costs = parts_[part.left].costs, &right_costs = parts_[part.right].costs;
    for (int more = 1; more < node_width; ++more) {
      part.costs[more] = left_costs[0] + right_costs[more - 1];
      part.left_slots[more] = 1;
      for (int more_left = 1; more_left < more; ++more_left) {
        const float cost = left_costs[more_left] + right_costs[more - 1 - more_left];
        part.left_slots[more] = cost < part.costs[more] ? more_left + 1 : part.left_slots[more];
        part.costs[more] = std::min(cost, part.costs[more]);
      }
    }
    const float as_node = area * node_cost + part.costs.back();
    part.is_leaf = tests && as_leaf <= as_node;
    part.costs[0] = part.is_leaf ? as_leaf : as_node;
    // The last entry stays as it is, for the part's own node.
    for (int more = 1; more < node_width - 1; ++more) {
      if (part.costs[more] < part.costs[0]) continue;
      part.costs[more] = part.costs[0];
      part.left_slots[more] = 0;
    }
  }
  parts_.push_back(part);
  return static_cast<int>(parts_.size()) - 1;
}

int Collapse::children_of(const Part& part, std::array<const Part*, node_width>& children) const {
  return static_cast<int>(gather(part, node_width, children.data()) - children.data());
}

const Collapse::Part** Collapse::gather(const Part& part, int slots, const Part** children) const {
  const int left_slots = part.left_slots[slots - 1];
  if (left_slots == 0) {
    *children = &part;
    return children + 1;
  }
  return gather(parts_[part.right], slots - left_slots, gather(parts_[part.left], left_slots, children));
}

}  // namespace glint
