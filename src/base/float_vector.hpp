#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <type_traits>

namespace glint {

inline constexpr double pi = std::numbers::pi;

constexpr double radians(double degrees) { return degrees * (pi / 180); }

struct Vec3;
template <typename T>
struct Vector3;
template <typename T>
using VectorOf = std::conditional_t<std::is_same_v<T, double>, Vec3, Vector3<T>>;

/// A plain triple for the kernels' records and for pixels. Its operations have the order of those on lanes,
/// so one value rounds as a lane does. Vectors in double are base/vector.hpp's.
template <typename T>
struct Vector3 {
  T x = 0, y = 0, z = 0;

  static constexpr Vector3 all(T value) { return {value, value, value}; }

  template <typename U>
  constexpr VectorOf<U> as() const {
    return {static_cast<U>(x), static_cast<U>(y), static_cast<U>(z)};
  }

  constexpr T& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  constexpr T operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  constexpr Vector3& operator+=(Vector3 b) { return *this = *this + b; }

  friend constexpr bool operator==(const Vector3&, const Vector3&) = default;
  friend constexpr Vector3 operator-(Vector3 a) { return {-a.x, -a.y, -a.z}; }
  friend constexpr Vector3 operator+(Vector3 a, Vector3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend constexpr Vector3 operator-(Vector3 a, Vector3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend constexpr Vector3 operator*(Vector3 a, Vector3 b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
  friend constexpr Vector3 operator*(Vector3 a, T s) { return {a.x * s, a.y * s, a.z * s}; }
  friend constexpr Vector3 operator*(T s, Vector3 a) { return a * s; }
  friend constexpr Vector3 operator/(Vector3 a, T s) { return {a.x / s, a.y / s, a.z / s}; }

  friend constexpr T dot(Vector3 a, Vector3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
  friend constexpr Vector3 cross(Vector3 a, Vector3 b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
  }
  friend constexpr Vector3 min(Vector3 a, Vector3 b) {
    return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
  }
  friend constexpr Vector3 max(Vector3 a, Vector3 b) {
    return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
  }
  friend constexpr T max_component(Vector3 a) { return std::max(a.x, std::max(a.y, a.z)); }
  friend constexpr T mean(Vector3 a) { return (a.x + a.y + a.z) / 3; }
  friend Vector3 abs(Vector3 a) { return {std::abs(a.x), std::abs(a.y), std::abs(a.z)}; }
  friend T length(Vector3 a) { return std::sqrt(dot(a, a)); }
  friend bool is_finite(Vector3 a) { return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z); }

  /// The zero vector stays zero.
  friend Vector3 normalized(Vector3 a) {
    const T size = length(a);
    return size > 0 ? a / size : Vector3{};
  }
};

using Vec3f = Vector3<float>;
/// Linear RGB.
using Color = Vector3<float>;

struct Vec2f {
  float x = 0, y = 0;

  friend constexpr bool operator==(const Vec2f&, const Vec2f&) = default;
};

}  // namespace glint
