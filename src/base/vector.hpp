#pragma once

#include <Eigen/Geometry>

#include "base/float_vector.hpp"

#ifndef EIGEN_DONT_VECTORIZE
#error "Eigen orders its operations by instruction set unless EIGEN_DONT_VECTORIZE is defined"
#endif

namespace glint {

/// Eigen's vector, but it starts at zero, and its operators give values, not lazy expressions. So `auto` is
/// safe, and formulas read as they do for floats and lanes.
struct Vec3 : Eigen::Vector3d {
  Vec3() : Vec3(0, 0, 0) {}
  Vec3(double x, double y, double z = 0) : Eigen::Vector3d(x, y, z) {}
  template <typename Expression>
  Vec3(const Eigen::MatrixBase<Expression>& value) : Vec3(value.coeff(0), value.coeff(1), value.coeff(2)) {}

  static Vec3 all(double value) { return {value, value, value}; }

  const Eigen::Vector3d& eigen() const { return *this; }
  template <typename U>
  Vector3<U> as() const {
    return {static_cast<U>(x()), static_cast<U>(y()), static_cast<U>(z())};
  }

  Vec3& operator+=(const Vec3& b) { return *this = *this + b; }
  bool operator==(const Vec3& b) const { return x() == b.x() && y() == b.y() && z() == b.z(); }
  bool operator!=(const Vec3& b) const { return !(*this == b); }
  Vec3 operator-() const { return -eigen(); }
  Vec3 operator+(const Vec3& b) const { return eigen() + b.eigen(); }
  Vec3 operator-(const Vec3& b) const { return eigen() - b.eigen(); }
  Vec3 operator*(const Vec3& b) const { return cwiseProduct(b.eigen()); }
  Vec3 operator*(double s) const { return eigen() * s; }
  Vec3 operator/(double s) const { return eigen() / s; }
  template <typename Number, typename = std::enable_if_t<std::is_arithmetic_v<Number>>>
  friend Vec3 operator*(Number s, const Vec3& a) {
    return a * s;
  }
};

/// Sums from the left, where Eigen sums from the right. Stored references depend on the last bit wherever it
/// breaks a tie, as between two ears of a polygon.
inline double dot(const Vec3& a, const Vec3& b) { return a.x() * b.x() + a.y() * b.y() + a.z() * b.z(); }
inline Vec3 cross(const Vec3& a, const Vec3& b) { return a.eigen().cross(b.eigen()); }
inline Vec3 min(const Vec3& a, const Vec3& b) { return a.cwiseMin(b.eigen()); }
inline Vec3 max(const Vec3& a, const Vec3& b) { return a.cwiseMax(b.eigen()); }
inline Vec3 abs(const Vec3& a) { return a.cwiseAbs(); }
inline double max_component(const Vec3& a) { return std::max(a.x(), std::max(a.y(), a.z())); }
inline double length(const Vec3& a) { return std::sqrt(dot(a, a)); }
inline bool is_finite(const Vec3& a) {
  return std::isfinite(a.x()) && std::isfinite(a.y()) && std::isfinite(a.z());
}

/// The zero vector stays zero.
inline Vec3 normalized(const Vec3& a) {
  const double size = length(a);
  return size > 0 ? a / size : Vec3{};
}

/// Some unit vector at right angles to the unit vector `a`: +x for the y and z axes.
inline Vec3 perpendicular(const Vec3& a) {
  const Vec3 axis = std::abs(a.x()) < 0.9 ? Vec3{1, 0, 0} : Vec3{0, 0, -1};
  return normalized(axis - a * dot(axis, a));
}

}  // namespace glint
