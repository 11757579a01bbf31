#pragma once

#include <bit>
#include <cstdint>

#include "formula/interval.hpp"

// Elementary functions of a double and of an Interval, from their Taylor series, good to about 1e-14. Those
// of libm differ between machines in the last bit.
namespace glint::elementary {

/// Adding this rounds a small number to an integer, and leaves that in the low bits.
inline constexpr double rounder = 0x1.8p52;

/// c0 + c1 x + c2 x^2 + ..., two terms at a time, which halves the wait for each.
inline double series(double /*x*/, double c0) { return c0; }
inline double series(double x, double c0, double c1) { return c0 + x * c1; }
template <typename... Rest>
inline double series(double x, double c0, double c1, double c2, Rest... rest) {
  return (c0 + x * c1) + (x * x) * series(x, c2, rest...);
}

template <typename Number>
struct SinCos {
  Number sin, cos;
};

/// An angle beyond 1e9 has lost its digits, and counts as 0.
inline SinCos<double> sin_cos(double angle) {
  if (!(std::abs(angle) < 1e9)) return {0, 1};
  // Pi in two parts, of which the first has so few bits that its multiples are exact.
  constexpr double pi_head = 0x1.921fbp+1, pi_tail = 6.278329573009626e-7;
  const double rounded = angle * 0.3183098861837907 + rounder, half_turns = rounded - rounder;
  const double x = angle - half_turns * pi_head - half_turns * pi_tail, s = x * x;
  const double sign = 1 - 2 * static_cast<double>(std::bit_cast<std::int64_t>(rounded) & 1);
  return {sign * x *
              series(s, 1.0, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800,
                     1.0 / 6227020800, -1.0 / 1307674368000, 1.0 / 355687428096000, -1 / 121645100408832e3),
          sign * series(s, 1.0, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600,
                        -1.0 / 87178291200, 1.0 / 20922789888000, -1.0 / 6402373705728000)};
}

/// By the addition theorems about the middle.
inline SinCos<Interval> sin_cos(Interval angle) {
  const double radius = angle.radius();
  if (!(radius < 2)) return {{-1, 1}, {-1, 1}};
  const auto [sin, cos] = sin_cos(angle.middle());
  const Interval cos_step{1 - 0.5 * radius * radius, 1};
  return {(cos_step * sin + Interval::around(0, std::abs(cos) * radius)).within(1),
          (cos_step * cos + Interval::around(0, std::abs(sin) * radius)).within(1)};
}

/// No more than formula_ceiling.
double exp(double x);
/// Minus formula_ceiling from 0 down.
double log(double x);
inline double sqrt(double x) { return std::sqrt(std::max(x, 0.0)); }
inline double real_power(double x, double exponent) { return exp(exponent * log(x)); }
inline double reciprocal(double x) { return below_ceiling(1 / x); }
inline double abs(double x) { return std::abs(x); }
inline double sign(double x) { return x < 0 ? -1 : 1; }

/// `exponent` is at least 1.
inline double whole_power(double x, int exponent) {
  double result = (exponent & 1) != 0 ? x : 1;
  while ((exponent >>= 1) != 0) {
    x *= x;
    if ((exponent & 1) != 0) result *= x;
  }
  return below_ceiling(result);
}

/// The lesser, with its corner replaced by a parabola where they differ by less than `width`.
inline double smooth_min(double a, double b, double width) {
  if (width == 0) return std::min(a, b);
  const double overlap = std::max(width - std::abs(a - b), 0.0);
  return std::min(a, b) - overlap * overlap / (4 * width);
}

/// The derivative of that by a. The one by b is the rest of 1.
inline double smooth_min_share(double a, double b, double width) {
  if (width == 0) return a <= b ? 1 : 0;
  return std::clamp(0.5 + 0.5 * (b - a) / width, 0.0, 1.0);
}

inline Interval exp(Interval x) { return {exp(x.low), exp(x.high)}; }
inline Interval log(Interval x) { return {log(x.low), log(x.high)}; }
inline Interval sqrt(Interval x) { return {sqrt(x.low), sqrt(x.high)}; }
inline Interval real_power(Interval x, double exponent) {
  return Interval::between(real_power(x.low, exponent), real_power(x.high, exponent));
}
inline Interval reciprocal(Interval x) {
  if (x.low > 0 || x.high < 0) return {reciprocal(x.high), reciprocal(x.low)};
  return {x.low == 0 && x.high > 0 ? reciprocal(x.high) : -formula_ceiling, formula_ceiling};
}
inline Interval abs(Interval x) { return {std::max(std::max(x.low, -x.high), 0.0), x.magnitude()}; }
inline Interval sign(Interval x) { return {sign(x.low), sign(x.high)}; }
inline Interval whole_power(Interval x, int exponent) {
  if (exponent % 2 == 0) x = abs(x);
  return {whole_power(x.low, exponent), whole_power(x.high, exponent)};
}
inline Interval smooth_min(Interval a, Interval b, double width) {
  return {smooth_min(a.low, b.low, width), smooth_min(a.high, b.high, width)};
}
inline Interval smooth_min_share(Interval a, Interval b, double width) {
  return {smooth_min_share(a.high, b.low, width), smooth_min_share(a.low, b.high, width)};
}

}  // namespace glint::elementary
