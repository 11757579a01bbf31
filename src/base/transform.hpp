#pragma once

#include <array>
#include <limits>
#include <optional>

#include "base/vector.hpp"

namespace glint {

/// An affine map: p -> rows * p + offset.
struct Transform {
  std::array<Vec3, 3> rows{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Vec3 offset;

  static Transform translation(Vec3 offset);
  static Transform scaling(Vec3 factors);
  /// Counter-clockwise when the axis points at the viewer. Quarter turns are exact.
  static Transform rotation(Vec3 axis, double degrees);
  static Transform from_columns(Vec3 x, Vec3 y, Vec3 z, Vec3 offset = {});

  Vec3 vector(Vec3 v) const { return {dot(rows[0], v), dot(rows[1], v), dot(rows[2], v)}; }
  Vec3 point(Vec3 p) const { return vector(p) + offset; }
  Vec3 column(int axis) const { return {rows[0][axis], rows[1][axis], rows[2][axis]}; }
  double determinant() const { return dot(rows[0], cross(rows[1], rows[2])); }

  /// The determinant must not be zero.
  Transform inverse() const;
  /// The map for normals: the inverse transpose, scaled so that its largest entry is 1. It is also
  /// defined for a transform that flattens.
  Transform for_normals() const;
  /// The scale factor, if the map keeps shapes (it only turns, mirrors, moves and scales evenly).
  std::optional<double> uniform_scale() const;

  friend bool operator==(const Transform&, const Transform&) = default;
};

/// `first`, then `second`.
Transform operator*(const Transform& second, const Transform& first);

struct Bounds {
  Vec3 low = Vec3::all(std::numeric_limits<double>::infinity());
  Vec3 high = Vec3::all(-std::numeric_limits<double>::infinity());

  bool empty() const { return low.x > high.x; }
  Vec3 center() const { return (low + high) * 0.5; }
  Vec3 size() const { return high - low; }
  /// `index` is 0 to 7, one bit an axis.
  Vec3 corner(int index) const {
    return {(index & 1) ? high.x : low.x, (index & 2) ? high.y : low.y, (index & 4) ? high.z : low.z};
  }

  void include(Vec3 point) { *this = {min(low, point), max(high, point)}; }
  void include(const Bounds& other) { *this = {min(low, other.low), max(high, other.high)}; }
  Bounds transformed(const Transform& transform) const;
};

}  // namespace glint
