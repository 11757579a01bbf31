#include "scene/neighbours.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "base/parallel.hpp"

namespace glint {
namespace {

/// Judged from a sample.
int longest_axis(std::span<const NumberedPoint> points) {
  std::array<float, 3> low = points[0].at, high = low;
  for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / 32) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], points[i].at[axis]);
      high[axis] = std::max(high[axis], points[i].at[axis]);
    }
  }
  const float x = high[0] - low[0], y = high[1] - low[1], z = high[2] - low[2];
  return x >= std::max(y, z) ? 0 : y >= z ? 1 : 2;
}

}  // namespace

NeighbourTree::NeighbourTree(std::vector<NumberedPoint> points)
    : points_(std::move(points)), splits_(std::bit_ceil(points_.size() / leaf_size + 1)) {
  divide({1, 0, points_.size()});
}

void NeighbourTree::divide(Cell cell) {
  if (cell.is_leaf()) return;
  NumberedPoint* all = points_.data();
  const int axis = longest_axis({all + cell.begin, all + cell.end});
  std::nth_element(
      all + cell.begin, all + cell.middle(), all + cell.end,
      [axis](const NumberedPoint& a, const NumberedPoint& b) { return a.at[axis] < b.at[axis]; });
  splits_[cell.node] = {all[cell.middle()].at[axis], axis};
  if (cell.end - cell.begin > 1 << 14) {
    parallel_chunks(2, 1, [&](std::size_t half, std::size_t /*end*/) { divide(cell.half(half != 0)); });
  } else {
    divide(cell.half(false));
    divide(cell.half(true));
  }
}

void NeighbourTree::search(Cell cell, std::size_t place, Neighbours& found, float& limit) const {
  const std::array<float, 3> from = points_[place].at;
  while (!cell.is_leaf()) {
    const Split split = splits_[cell.node];
    const float gap = from[split.axis] - split.at;
    search(cell.half(gap >= 0), place, found, limit);
    if (gap * gap >= limit) return;
    cell = cell.half(gap < 0);
  }
  for (std::size_t other = cell.begin; other < cell.end; ++other) {
    const std::array<float, 3>& to = points_[other].at;
    const float x = to[0] - from[0], y = to[1] - from[1], z = to[2] - from[2];
    const float square = x * x + y * y + z * z;
    if (square >= limit || other == place) continue;
    int slot = std::min(found.count, Neighbours::most - 1);
    found.count = slot + 1;
    for (; slot > 0 && found.square_distances[slot - 1] > square; --slot) {
      found.square_distances[slot] = found.square_distances[slot - 1];
      found.places[slot] = found.places[slot - 1];
    }
    found.square_distances[slot] = square;
    found.places[slot] = static_cast<std::uint32_t>(other);
    if (found.count == Neighbours::most) limit = found.square_distances.back();
  }
}

Neighbours NeighbourTree::neighbours_of(std::size_t place) const {
  Neighbours found;
  float limit = std::numeric_limits<float>::infinity();
  search({1, 0, points_.size()}, place, found, limit);
  return found;
}

}  // namespace glint
