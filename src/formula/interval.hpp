#pragma once

#include <algorithm>
#include <cmath>

// Interval arithmetic (Moore, "Interval Analysis", 1966): a result holds those of all numbers in the
// operands.
namespace glint {

/// Poles and overflows stop at this size, since infinity times zero would poison a bound.
inline constexpr double formula_ceiling = 1e100;

inline double below_ceiling(double x) { return std::min(std::max(x, -formula_ceiling), formula_ceiling); }

struct Interval {
  double low, high;

  static Interval between(double a, double b) { return {std::min(a, b), std::max(a, b)}; }
  static Interval around(double middle, double radius) { return {middle - radius, middle + radius}; }

  double middle() const { return 0.5 * (low + high); }
  double radius() const { return 0.5 * (high - low); }
  double magnitude() const { return std::max(-low, high); }
  Interval within(double limit) const { return {std::max(low, -limit), std::min(high, limit)}; }
};

inline Interval hull(Interval a, Interval b) { return {std::min(a.low, b.low), std::max(a.high, b.high)}; }
inline Interval operator+(Interval a, Interval b) { return {a.low + b.low, a.high + b.high}; }
inline Interval operator+(Interval a, double b) { return {a.low + b, a.high + b}; }
inline Interval operator-(Interval a) { return {-a.high, -a.low}; }
inline Interval operator*(Interval a, double b) { return Interval::between(a.low * b, a.high * b); }
inline Interval operator*(Interval a, Interval b) {
  const Interval product = hull(a * b.low, a * b.high);
  return {below_ceiling(product.low), below_ceiling(product.high)};
}

}  // namespace glint
