#include "formats/models/nodes/key_curve.hpp"

#include <algorithm>
#include <cmath>

namespace glint {
namespace {

double key_bezier(double a, double b, double c, double d, double t) {
  const double s = 1 - t;
  return s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d);
}

}  // namespace

double KeyCurve::at(double seconds) const {
  const auto next = std::ranges::upper_bound(keys, seconds, {}, &Key::time);
  if (next == keys.begin()) return next->value;
  const Key& from = next[-1];
  if (next == keys.end() || from.shape == Shape::step || seconds == from.time) return from.value;
  if (from.shape == Shape::step_early) return next->value;
  const double span = next->time - from.time, share = (seconds - from.time) / span;
  if (from.shape == Shape::linear) return from.value + (next->value - from.value) * share;
  // With its handles inside the span, time rises along the curve, so bisection finds the place.
  const double second = std::clamp(from.out.time / span, 0.0, 1.0);
  const double third = std::clamp(1 + next->in.time / span, 0.0, 1.0);
  double t = 0.5;
  for (int bit = 2; bit < 32; ++bit)
    t += std::ldexp(key_bezier(0, second, third, 1, t) < share ? 1.0 : -1.0, -bit);
  return key_bezier(from.value, from.value + from.out.value, next->value + next->in.value, next->value, t);
}

bool KeyCurve::is_constant() const {
  return std::ranges::all_of(keys, [&](const Key& key) {
    return key.value == keys[0].value && key.in.value == 0 && key.out.value == 0;
  });
}

bool KeyCurve::is_valid() const {
  const auto is_finite = [](const Key& key) {
    return std::isfinite(key.time + key.value + key.in.time + key.in.value + key.out.time + key.out.value);
  };
  return !keys.empty() && std::ranges::all_of(keys, is_finite) &&
         std::ranges::is_sorted(keys, {}, &Key::time);
}

}  // namespace glint
