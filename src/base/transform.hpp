#pragma once

#include <array>
#include <limits>
#include <optional>

#include "base/vector.hpp"

namespace glint {

/// An affine map: p -> linear * p + offset.
struct Transform {
  Eigen::Matrix3d linear = Eigen::Matrix3d::Identity();
  Vec3 offset;

  static Transform translation(Vec3 offset);
  static Transform scaling(Vec3 factors);
  /// Counter-clockwise when the axis points at the viewer. Quarter turns are exact.
  static Transform rotation(Vec3 axis, double degrees);
  static Transform from_columns(Vec3 x, Vec3 y, Vec3 z, Vec3 offset = {});
  static Transform from_rows(Vec3 x, Vec3 y, Vec3 z, Vec3 offset = {});
  /// Scales, turns, then moves. `turn` need not have unit length; zero does not turn.
  static Transform from_pose(Vec3 offset, const Eigen::Quaterniond& turn, Vec3 factors);

  Vec3 vector(Vec3 v) const { return {dot(row(0), v), dot(row(1), v), dot(row(2), v)}; }
  Vec3 point(Vec3 p) const { return vector(p) + offset; }
  Vec3 row(int axis) const { return {linear(axis, 0), linear(axis, 1), linear(axis, 2)}; }
  Vec3 column(int axis) const { return {linear(0, axis), linear(1, axis), linear(2, axis)}; }
  double determinant() const { return dot(row(0), cross(row(1), row(2))); }

  /// The determinant must not be zero.
  Transform inverse() const;
  /// The map for normals: the inverse transpose, scaled so that its largest entry is 1. It is also
  /// defined for a transform that flattens.
  Transform for_normals() const;
  /// The scale factor, if the map keeps shapes (it only turns, mirrors, moves and scales evenly).
  std::optional<double> uniform_scale() const;

  bool operator==(const Transform& other) const;
};

/// `first`, then `second`.
Transform operator*(const Transform& second, const Transform& first);

struct Bounds {
  Vec3 low = Vec3::all(std::numeric_limits<double>::infinity());
  Vec3 high = Vec3::all(-std::numeric_limits<double>::infinity());

  bool empty() const { return low.x() > high.x(); }
  Vec3 center() const { return (low + high) * 0.5; }
  Vec3 size() const { return high - low; }
  /// `index` is 0 to 7, one bit an axis.
  Vec3 corner(int index) const {
    return {(index & 1) ? high.x() : low.x(), (index & 2) ? high.y() : low.y(),
            (index & 4) ? high.z() : low.z()};
  }

  void include(Vec3 point) { *this = {min(low, point), max(high, point)}; }
  void include(const Bounds& other) { *this = {min(low, other.low), max(high, other.high)}; }
  Bounds transformed(const Transform& transform) const;
};

}  // namespace glint
