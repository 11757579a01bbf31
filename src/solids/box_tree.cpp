#include "solids/box_tree.hpp"

namespace glint {

BoxTree::BoxTree(std::span<const Bounds> boxes, std::uint32_t leaf_size) {
  for (std::uint32_t i = 0; i < boxes.size(); ++i) {
    if (!boxes[i].empty()) items.push_back(i);
  }
  if (items.empty()) return;
  nodes.push_back({{}, 0, static_cast<std::uint32_t>(items.size())});
  // In the order of making, so that depth costs no stack.
  for (std::size_t node = 0; node < nodes.size(); ++node) divide(node, boxes, leaf_size);
}

void BoxTree::divide(std::size_t node, std::span<const Bounds> boxes, std::uint32_t leaf_size) {
  const std::uint32_t first = nodes[node].first, size = nodes[node].size;
  const auto begin = items.begin() + first, end = begin + size;
  Bounds all, centers;
  for (auto item = begin; item != end; ++item) {
    all.include(boxes[*item]);
    centers.include(boxes[*item].center());
  }
  nodes[node].box = all;
  if (size <= leaf_size) return std::sort(begin, end);

  // A few large ones, like a plate among its holes, would swell every box on their way down.
  const auto area = [](const Vec3& s) { return s.x() * s.y() + s.y() * s.z() + s.z() * s.x(); };
  const double large = area(all.size()) / 2;
  auto middle =
      std::partition(begin, end, [&](std::uint32_t item) { return area(boxes[item].size()) > large; });
  if (middle == begin || middle == end) {
    int axis = 0;
    centers.size().maxCoeff(&axis);
    middle = begin + size / 2;
    // Ties go by index, so that every standard library divides alike.
    std::nth_element(begin, middle, end, [&](std::uint32_t a, std::uint32_t b) {
      return std::pair(boxes[a].low[axis] + boxes[a].high[axis], a) <
             std::pair(boxes[b].low[axis] + boxes[b].high[axis], b);
    });
  }
  const auto left = static_cast<std::uint32_t>(middle - begin);
  nodes[node] = {all, static_cast<std::uint32_t>(nodes.size()), 0};
  nodes.insert(nodes.end(), {{{}, first, left}, {{}, first + left, size - left}});
}

}  // namespace glint
