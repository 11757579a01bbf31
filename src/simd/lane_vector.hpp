#pragma once

#include "base/float_transform.hpp"
#include "simd/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// One 3D vector or colour a lane.
template <int N>
struct Vectors {
  Floats<N> x, y, z;

  Vectors() = default;
  GLINT_INLINE Vectors(Floats<N> x_lanes, Floats<N> y_lanes, Floats<N> z_lanes)
      : x(x_lanes), y(y_lanes), z(z_lanes) {}
  GLINT_INLINE Vectors(Vec3f v) : x(v.x), y(v.y), z(v.z) {}
  GLINT_INLINE static Vectors all(Floats<N> value) { return {value, value, value}; }

  GLINT_INLINE Vec3f operator[](int lane) const { return {x[lane], y[lane], z[lane]}; }
  GLINT_INLINE void set(int lane, Vec3f v) {
    x.set(lane, v.x);
    y.set(lane, v.y);
    z.set(lane, v.z);
  }
};

using LaneVec = Vectors<lanes>;
using Rgb = Vectors<lanes>;

template <int N>
GLINT_INLINE Vectors<N> operator+(const Vectors<N>& a, const Vectors<N>& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}
template <int N>
GLINT_INLINE Vectors<N> operator-(const Vectors<N>& a, const Vectors<N>& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}
template <int N>
GLINT_INLINE Vectors<N> operator*(const Vectors<N>& a, const Vectors<N>& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}
template <int N>
GLINT_INLINE Vectors<N> operator*(const Vectors<N>& a, std::type_identity_t<Floats<N>> s) {
  return {a.x * s, a.y * s, a.z * s};
}
template <int N>
GLINT_INLINE Vectors<N> operator-(const Vectors<N>& a) {
  return {-a.x, -a.y, -a.z};
}
template <int N>
GLINT_INLINE Floats<N> dot(const Vectors<N>& a, const Vectors<N>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}
template <int N>
GLINT_INLINE Vectors<N> abs(const Vectors<N>& a) {
  return {abs(a.x), abs(a.y), abs(a.z)};
}
template <int N>
GLINT_INLINE Floats<N> sum(const Vectors<N>& a) {
  return a.x + a.y + a.z;
}

template <int N>
GLINT_INLINE Vectors<N> cross(const Vectors<N>& a, const Vectors<N>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// As in rough_mul_add, the last bits of these differ between targets.
template <int N>
GLINT_INLINE Floats<N> rough_dot(const Vectors<N>& a, const Vectors<N>& b) {
  return rough_mul_add(a.x, b.x, rough_mul_add(a.y, b.y, a.z * b.z));
}
template <int N>
GLINT_INLINE Vectors<N> rough_cross(const Vectors<N>& a, const Vectors<N>& b) {
  return {rough_mul_sub(a.z, b.y, a.y * b.z), rough_mul_sub(a.x, b.z, a.z * b.x),
          rough_mul_sub(a.y, b.x, a.x * b.y)};
}

template <int N>
GLINT_INLINE Vectors<N> select(Masks<N> mask, const Vectors<N>& yes, const Vectors<N>& no) {
  return {select(mask, yes.x, no.x), select(mask, yes.y, no.y), select(mask, yes.z, no.z)};
}

/// Keeps divisions away from zero.
inline constexpr float tiny = 1e-30F;

GLINT_INLINE LaneVec zero() { return LaneVec::all(0.0F); }
GLINT_INLINE LaneVec one() { return LaneVec::all(1.0F); }
GLINT_INLINE void operator+=(LaneVec& a, const LaneVec& b) { a = a + b; }
GLINT_INLINE LaneVec only(Mask mask, const LaneVec& a) { return select(mask, a, zero()); }
GLINT_INLINE LaneVec min(const LaneVec& a, const LaneVec& b) {
  return {min(a.x, b.x), min(a.y, b.y), min(a.z, b.z)};
}
GLINT_INLINE LaneVec max(const LaneVec& a, const LaneVec& b) {
  return {max(a.x, b.x), max(a.y, b.y), max(a.z, b.z)};
}
GLINT_INLINE Float max_component(const LaneVec& a) { return max(a.x, max(a.y, a.z)); }
GLINT_INLINE Float mean(const LaneVec& a) { return sum(a) / 3.0F; }
/// Of linear sRGB.
GLINT_INLINE Float luminance(const LaneVec& a) { return 0.212671F * a.x + 0.715160F * a.y + 0.072169F * a.z; }
GLINT_INLINE Float length(const LaneVec& a) { return sqrt(dot(a, a)); }
/// The zero vector stays zero.
GLINT_INLINE LaneVec normalized(const LaneVec& a) { return a * (1.0F / max(length(a), tiny)); }
GLINT_INLINE Float mix(Float a, Float b, Float share_of_b) { return a + (b - a) * share_of_b; }
GLINT_INLINE LaneVec mix(const LaneVec& a, const LaneVec& b, Float share_of_b) {
  return a + (b - a) * share_of_b;
}
/// The mirror image of a direction in the plane with unit normal `n`.
GLINT_INLINE LaneVec reflected(const LaneVec& direction, const LaneVec& n) {
  return direction - n * (2.0F * dot(direction, n));
}

GLINT_INLINE LaneVec transform_vector(const FloatTransform& map, const LaneVec& v) {
  return {dot(LaneVec(map.rows[0]), v), dot(LaneVec(map.rows[1]), v), dot(LaneVec(map.rows[2]), v)};
}
GLINT_INLINE LaneVec transform_point(const FloatTransform& map, const LaneVec& p) {
  return transform_vector(map, p) + LaneVec(map.offset);
}

/// Three unit vectors at right angles.
struct Frame {
  LaneVec x, y, z;

  /// Duff et al., "Building an Orthonormal Basis, Revisited", 2017.
  GLINT_INLINE static Frame around(const LaneVec& n) {
    const Float sign = select(n.z < 0.0F, -1.0F, 1.0F);
    const Float a = -1.0F / (sign + n.z);
    const Float b = n.x * n.y * a;
    return {{1.0F + sign * n.x * n.x * a, sign * b, -sign * n.x}, {b, sign + n.y * n.y * a, -n.y}, n};
  }
  GLINT_INLINE LaneVec to_world(const LaneVec& v) const { return x * v.x + y * v.y + z * v.z; }
  GLINT_INLINE LaneVec to_local(const LaneVec& v) const { return {dot(v, x), dot(v, y), dot(v, z)}; }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
