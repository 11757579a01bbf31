#include "scene/triangulate.hpp"

#include <bit>
#include <numeric>
#include <queue>
#include <tuple>

#include "base/transform.hpp"

namespace glint {
namespace {

/// Positive if a, b, c turn left in the xy plane.
double left_turn(Vec3 a, Vec3 b, Vec3 c) {
  return (b.x() - a.x()) * (c.y() - a.y()) - (b.y() - a.y()) * (c.x() - a.x());
}

/// The polygon in the xy plane, counter-clockwise. Dropping an axis keeps corners in line where a rotation
/// would round them out of it.
std::vector<Vec3> flattened_outline(std::span<const Vec3> positions, std::span<const std::uint32_t> polygon) {
  const Vec3 origin = positions[polygon[0]];
  Vec3 normal;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    normal += cross(positions[polygon[i - 1]] - origin, positions[polygon[i]] - origin);
  }
  const Vec3 size = abs(normal);
  const int axis = size.x() > size.y() && size.x() > size.z() ? 0 : size.y() > size.z() ? 1 : 2;
  const double side = normal[axis] < 0 ? -1 : 1;
  std::vector<Vec3> outline;
  outline.reserve(polygon.size());
  for (const std::uint32_t index : polygon) {
    const Vec3 p = positions[index] - origin;
    outline.push_back({p[(axis + 1) % 3], side * p[(axis + 2) % 3], 0});
  }
  return outline;
}

/// Cuts off ears (Meisters 1975), those with short and well-angled cuts first, which avoids slivers.
class EarClipper {
 public:
  explicit EarClipper(std::vector<Vec3> outline)
      : points_(std::move(outline)),
        links_(points_.size()),
        first_leaf_(std::bit_ceil(points_.size())),
        boxes_(2 * first_leaf_),
        visits_left_(visits_per_corner * static_cast<std::int64_t>(points_.size())) {
    const auto count = static_cast<std::uint32_t>(points_.size());
    for (std::uint32_t i = 0; i < count; ++i) links_[i] = {(i + count - 1) % count, (i + 1) % count};
    for (std::uint32_t i = 0; i < count; ++i) {
      if (!offer(i)) boxes_[first_leaf_ + i].include(points_[i]);
    }
    for (std::size_t node = first_leaf_ - 1; node > 0; --node) {
      boxes_[node] = boxes_[2 * node];
      boxes_[node].include(boxes_[2 * node + 1]);
    }
  }

  /// Removes a corner, and returns its triangle.
  Triangle clip() {
    const std::uint32_t corner = next_ear();
    const std::uint32_t before = links_[corner].before;
    const std::uint32_t after = links_[corner].after;
    links_[before].after = after;
    links_[after].before = before;
    ++links_[corner].version;
    boxes_[first_leaf_ + corner] = {};
    for (const std::uint32_t neighbor : {before, after}) {
      if (offer(neighbor)) boxes_[first_leaf_ + neighbor] = {};
    }
    survivor_ = links_[after].after;
    return {before, corner, after};
  }

 private:
  /// Simple polygons need some tens. Beyond this many the outline is a tangle, and ears go unchecked.
  static constexpr std::int64_t visits_per_corner = 1024;

  struct Link {
    std::uint32_t before = 0, after = 0;
    std::uint32_t version = 0;  ///< Changes with the neighbours, which outdates the corner's offers.
  };
  using Offer = std::tuple<double, std::uint32_t, std::uint32_t>;  ///< Cost, corner, version.
  using Ear = std::array<Vec3, 3>;

  Ear ear_at(std::uint32_t corner) const {
    return {points_[links_[corner].before], points_[corner], points_[links_[corner].after]};
  }

  /// Queues the corner if it may be an ear. Returns whether it is convex.
  bool offer(std::uint32_t corner) {
    const std::uint32_t version = ++links_[corner].version;
    const auto [a, b, c] = ear_at(corner);
    if (a == b || b == c || a == c) {
      offers_.emplace(-1, corner, version);  // It has no area, so nothing can be in its way.
      return false;
    }
    const double sine = left_turn(a, b, c) / (length(b - a) * length(c - b));
    const bool convex = sine > 1e-12;
    const bool obtuse = dot(b - a, c - b) > 0;
    if (convex) offers_.emplace(dot(c - a, c - a) / (obtuse ? sine : 1), corner, version);
    return convex;
  }

  std::uint32_t next_ear() {
    while (!offers_.empty()) {
      const auto [cost, corner, version] = offers_.top();
      offers_.pop();
      if (version == links_[corner].version && (cost < 0 || !holds_corner(ear_at(corner), 1))) return corner;
    }
    return survivor_;  // What is left has no area, or crosses itself.
  }

  bool holds_corner(const Ear& ear, std::size_t node) {
    const Bounds& box = boxes_[node];
    if (box.empty() || --visits_left_ < 0) return false;
    const Vec3 low = min(ear[0], min(ear[1], ear[2]));
    const Vec3 high = max(ear[0], max(ear[1], ear[2]));
    if (box.low.x() > high.x() || box.low.y() > high.y() || box.high.x() < low.x() || box.high.y() < low.y())
      return false;
    for (std::size_t i = 0; i < 3; ++i) {
      const Vec3 from = ear[i];
      const Vec3 to = ear[(i + 1) % 3];
      const Vec3 leftmost{to.y() > from.y() ? box.low.x() : box.high.x(),
                          to.x() > from.x() ? box.high.y() : box.low.y()};
      if (left_turn(from, to, leftmost) < 0) return false;
    }
    if (node >= first_leaf_) return std::find(ear.begin(), ear.end(), box.low) == ear.end();
    return holds_corner(ear, 2 * node) || holds_corner(ear, 2 * node + 1);
  }

  std::vector<Vec3> points_;
  std::vector<Link> links_;
  std::size_t first_leaf_;
  /// A binary heap of boxes over runs of the corners that are not convex: only those can spoil an ear.
  std::vector<Bounds> boxes_;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers_;
  std::int64_t visits_left_;
  std::uint32_t survivor_ = 0;
};

/// Whether to cut the quadrilateral from b to d, and not from a to c.
bool prefers_second_diagonal(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  // A diagonal lies inside if its two triangles face the same way.
  const double first = dot(cross(b - a, c - a), cross(c - a, d - a));
  const double second = dot(cross(c - b, d - b), cross(d - b, a - b));
  if (first <= 0 || second <= 0) return second > first;
  // The margin keeps rounding from choosing for rectangles.
  return dot(d - b, d - b) < 0.99 * dot(c - a, c - a);
}

}  // namespace

void triangulate(std::span<const Vec3> positions, std::span<const std::uint32_t> polygon,
                 std::vector<Triangle>& triangles) {
  const auto add = [&](Triangle t) { triangles.push_back({polygon[t[0]], polygon[t[1]], polygon[t[2]]}); };
  const auto at = [&](std::size_t corner) { return positions[polygon[corner]]; };
  if (polygon.size() == 3) {
    add({0, 1, 2});
  } else if (polygon.size() == 4) {
    const std::uint32_t first = prefers_second_diagonal(at(0), at(1), at(2), at(3)) ? 1 : 0;
    add({first, first + 1, first + 2});
    add({first, first + 2, (first + 3) % 4});
  } else if (polygon.size() > 4) {
    EarClipper clipper(flattened_outline(positions, polygon));
    for (std::size_t i = 2; i < polygon.size(); ++i) add(clipper.clip());
  }
}

void triangulate(std::span<const Vec3> corners, std::vector<Triangle>& triangles) {
  static constexpr std::array<std::uint32_t, 4> few{0, 1, 2, 3};
  if (corners.size() <= few.size()) return triangulate(corners, {few.data(), corners.size()}, triangles);
  std::vector<std::uint32_t> polygon(corners.size());
  std::iota(polygon.begin(), polygon.end(), 0);
  triangulate(corners, polygon, triangles);
}

}  // namespace glint
