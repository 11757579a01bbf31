#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/transform.hpp"

namespace glint {

/// The points origin + t * direction.
struct Line {
  Vec3 origin, direction;

  Vec3 at(double t) const { return origin + direction * t; }
  /// t keeps its meaning.
  Line moved(const Transform& map) const { return {map.point(origin), map.vector(direction)}; }
};

/// A line from some t on, made ready for many boxes.
class BoxProbe {
 public:
  BoxProbe(const Line& line, double start) : origin_(line.origin), start_(start) {
    for (int axis = 0; axis < 3; ++axis)
      inverse_[axis] = 1 / (std::abs(line.direction[axis]) < 1e-150 ? 1e-150 : line.direction[axis]);
  }

  static constexpr double missed = std::numeric_limits<double>::infinity();

  /// Where it enters the box, or `missed`, and where it leaves.
  std::pair<double, double> passage(const Bounds& box) const {
    double enter = start_, leave = missed;
    for (int axis = 0; axis < 3; ++axis) {
      const double a = (box.low[axis] - origin_[axis]) * inverse_[axis];
      const double b = (box.high[axis] - origin_[axis]) * inverse_[axis];
      enter = std::max(enter, std::min(a, b));
      leave = std::min(leave, std::max(a, b));
    }
    return {enter <= leave * (1 + 0x1p-48) ? enter : missed, leave};
  }
  double entry(const Bounds& box) const { return passage(box).first; }

 private:
  Vec3 origin_, inverse_;
  double start_;
};

/// A binary tree over boxes in double, for single rays. The first node is the root, unless there is none.
struct BoxTree {
  struct Node {
    Bounds box;
    /// A run of `items`, or if `size` is 0 the first of its two children.
    std::uint32_t first, size;
  };

  BoxTree() = default;
  /// Leaves out those that are empty.
  BoxTree(std::span<const Bounds> boxes, std::uint32_t leaf_size);

  std::span<const std::uint32_t> items_of(const Node& leaf) const { return {&items[leaf.first], leaf.size}; }

  /// Calls visit(item) for the leaves that the probe enters no later than `end`, which `visit` may lower.
  template <typename Visit>
  void walk(const BoxProbe& probe, const double& end, const Visit& visit) const {
    if (!nodes.empty() && probe.entry(nodes[0].box) <= end) walk(nodes[0], probe, end, visit);
  }

  std::vector<Node> nodes;
  std::vector<std::uint32_t> items;  ///< Indices of the boxes.

 private:
  void divide(std::size_t node, std::span<const Bounds> boxes, std::uint32_t leaf_size);

  template <typename Visit>
  void walk(const Node& node, const BoxProbe& probe, const double& end, const Visit& visit) const {
    if (node.size > 0) {
      for (const std::uint32_t item : items_of(node)) visit(item);
      return;
    }
    const double entries[2] = {probe.entry(nodes[node.first].box), probe.entry(nodes[node.first + 1].box)};
    const int nearer = entries[1] < entries[0] ? 1 : 0;
    for (const int child : {nearer, 1 - nearer}) {
      if (entries[child] <= end) walk(nodes[node.first + child], probe, end, visit);
    }
  }
};

inline Bounds padded(const Bounds& box, double margin) {
  return box.empty() ? box : Bounds{box.low - Vec3::all(margin), box.high + Vec3::all(margin)};
}

}  // namespace glint
