#pragma once

#include <numbers>

#include "simd/lane_vector.hpp"

// Elementary functions from their Taylor series, good to about 2e-7. Those of libm and Highway differ between
// machines in the last bit.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

inline constexpr float pi_f = std::numbers::pi_v<float>;
inline constexpr float ln2_f = std::numbers::ln2_v<float>;

/// c0 + c1 x + c2 x^2 + ...
GLINT_INLINE Float polynomial(Float /*x*/, float c0) { return c0; }
template <typename... Rest>
GLINT_INLINE Float polynomial(Float x, float c0, Rest... rest) {
  return c0 + x * polynomial(x, rest...);
}

/// For normal, positive x.
GLINT_INLINE Float log2(Float x) {
  // x = 2^e m with m within a factor sqrt(2) of 1, and ln m = 2 atanh((m - 1) / (m + 1)).
  constexpr std::uint32_t sqrt_half = 0x3F3504F3;
  const UInt shifted = as_bits(x) + (0x3F800000 - sqrt_half);
  const Float exponent = to_float(shifted >> 23) - 127.0F;
  const Float m = from_bits((shifted & 0x007FFFFFU) + sqrt_half);
  const Float s = (m - 1.0F) / (m + 1.0F);
  constexpr float k = 2 / ln2_f;
  return exponent + s * polynomial(s * s, k, k / 3, k / 5, k / 7, k / 9);
}

/// Zero below 2^-60, which keeps slow subnormal numbers out of what follows.
GLINT_INLINE Float exp2(Float x) {
  const Float bounded = clamp(x, -61.0F, 126.0F);
  // Adding 1.5 * 2^23 rounds to an integer, and leaves it in the low bits.
  constexpr float rounder = 12582912.0F;
  const Float rounded = bounded + rounder;
  const Float rest = (bounded - (rounded - rounder)) * ln2_f;
  const Float series = polynomial(rest, 1.0F, 1.0F, 1.0F / 2, 1.0F / 6, 1.0F / 24, 1.0F / 120, 1.0F / 720);
  return select(x > -60.0F, from_bits(as_bits(series) + (as_bits(rounded) << 23)), 0.0F);
}

GLINT_INLINE Float exp(Float x) { return exp2(x * (1 / ln2_f)); }
GLINT_INLINE LaneVec exp(const LaneVec& v) { return {exp(v.x), exp(v.y), exp(v.z)}; }
GLINT_INLINE Float log(Float x) { return log2(x) * ln2_f; }

/// max(0, x)^exponent, with 0^0 = 1.
GLINT_INLINE Float pow(Float x, Float exponent) {
  return select((x > tiny) | (exponent <= 0.0F), exp2(exponent * log2(max(x, tiny))), 0.0F);
}

GLINT_INLINE Float fraction(Float x) { return x - floor(x); }

/// sin(2 pi turns)
GLINT_INLINE Float sin_turns(Float turns) {
  const Float near_zero = turns - floor(turns + 0.5F);
  const Float x = copy_sign(min(abs(near_zero), 0.5F - abs(near_zero)), near_zero) * (2 * pi_f);
  return x * polynomial(x * x, 1.0F, -1.0F / 6, 1.0F / 120, -1.0F / 5040, 1.0F / 362880, -1.0F / 39916800);
}
GLINT_INLINE Float cos_turns(Float turns) { return sin_turns(0.25F - turns); }

/// atan2(y, x) / (2 pi)
GLINT_INLINE Float atan2_turns(Float y, Float x) {
  const Float low = min(abs(x), abs(y));
  const Float high = max(max(abs(x), abs(y)), tiny);
  // Beyond tan(pi / 8), measure from the diagonal, so that the series converges fast.
  const Mask diagonal = low > high * 0.41421356F;
  const Float t = select(diagonal, low - high, low) / select(diagonal, low + high, high);
  const Float series = t * polynomial(t * t, 1.0F, -1.0F / 3, 1.0F / 5, -1.0F / 7, 1.0F / 9, -1.0F / 11,
                                      1.0F / 13, -1.0F / 15);
  Float turns = series * (0.5F / pi_f) + select(diagonal, 0.125F, 0.0F);
  turns = select(abs(y) > abs(x), 0.25F - turns, turns);
  turns = select(x < 0.0F, 0.5F - turns, turns);
  return select(y < 0.0F, -turns, turns);
}

/// A point of the unit square.
struct Point2 {
  Float u, v;
};

/// Longitude and latitude about the y axis, each 0 to 1, as a globe is seen from outside: +z is at the
/// centre of the map, with +x to its right.
GLINT_INLINE Point2 globe_coordinates(const LaneVec& p) {
  return {0.5F + atan2_turns(p.x, p.z), 0.5F + 2.0F * atan2_turns(p.y, sqrt(p.x * p.x + p.z * p.z))};
}

/// The gradients of globe_coordinates.
GLINT_INLINE void globe_gradients(const LaneVec& p, LaneVec& of_u, LaneVec& of_v) {
  const Float square_length = max(dot(p, p), tiny);
  const Float square_ring = max(p.x * p.x + p.z * p.z, 1e-7F * square_length);
  const Float ring = sqrt(square_ring);
  of_u = LaneVec{p.z, 0.0F, -p.x} * ((0.5F / pi_f) / square_ring);
  of_v = LaneVec{-p.y * p.x / ring, ring, -p.y * p.z / ring} * ((1 / pi_f) / square_length);
}

/// The same as seen from inside, with -z at the centre.
GLINT_INLINE Point2 panorama_coordinates(const LaneVec& direction) {
  return globe_coordinates({direction.x, direction.y, -direction.z});
}

GLINT_INLINE LaneVec panorama_direction(const Point2& at) {
  const Float ring = sin_turns(at.v * 0.5F);
  return {-ring * sin_turns(at.u), -cos_turns(at.v * 0.5F), ring * cos_turns(at.u)};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
