#pragma once

#include <algorithm>
#include <cmath>

namespace glint {

/// A function's value at a place. NaN counts as not negative.
struct Probe {
  double at, value;

  bool negative() const { return value < 0; }
};

/// Brings two probes, of which just one is negative, to within `tolerance` of each other. Each keeps its
/// sign. It interpolates where that is safe, and else bisects (Chandrupatla, "A new hybrid
/// quadratic/bisection algorithm for finding the zero of a nonlinear function without using derivatives",
/// 1997).
template <typename Function>
void narrow_bracket(const Function& function, double tolerance, Probe& first, Probe& second) {
  Probe newest = first, other = second;
  double share = newest.value / (newest.value - other.value);
  for (int step = 0; step < 100 && std::abs(other.at - newest.at) > tolerance; ++step) {
    const double least = 0.45 * tolerance / std::abs(other.at - newest.at);
    share = share >= 0 && share <= 1 ? std::clamp(share, least, 1 - least) : 0.5;
    const double at = newest.at + share * (other.at - newest.at);
    const Probe probe{at, function(at)};
    Probe dropped = newest;
    if (probe.negative() != newest.negative()) std::swap(dropped, other);
    newest = probe;

    const double a = newest.value, b = other.value, c = dropped.value;
    const double xi = (newest.at - other.at) / (dropped.at - other.at), phi = (a - b) / (c - b);
    share = 0.5;
    if (phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi) {
      share = a / (b - c) * (c / (b - a) - (dropped.at - newest.at) / (other.at - newest.at) * b / (c - a));
    }
  }
  if (newest.negative() != first.negative()) std::swap(newest, other);
  first = newest;
  second = other;
}

}  // namespace glint
