#pragma once

#include <optional>

#include "base/transform.hpp"
#include "formula/bracket.hpp"
#include "formula/formula.hpp"

namespace glint {

/// Finds, one after another, the places where a formula changes sign along origin + t * direction.
///
/// It goes in steps, and shortens one until interval arithmetic proves that the formula keeps its sign over
/// it, or only rises or only falls. A change is told by the signs at two points, so none is lost to rounding.
class ZeroSearch {
 public:
  /// `size` is the length, in t, of the region that the formula fills. Steps and tolerances are shares of it.
  ZeroSearch(const Formula& formula, const Vec3& origin, const Vec3& direction, double start, double size);

  struct Change {
    double t;      ///< Just on the negative side.
    bool is_zero;  ///< And not a pole, or the edge of where the formula has a value.
  };

  /// Whether the formula is negative where the search has got to.
  bool inside() const { return inside_; }
  /// Nothing if there is no further change before `end`.
  std::optional<Change> next(double end);

 private:
  double value(double t) const { return value_at(*formula_, origin_ + direction_ * t); }
  void advance(const Probe& to, bool known);
  Change close_in(Probe beyond);

  const Formula* formula_;
  Vec3 origin_, direction_;
  double size_;
  Probe here_;
  bool here_known_ = true;  ///< Whether `here_` has its value.
  bool inside_;
  double step_;
  double least_step_;  ///< One that is no longer needs no proof.
  int steps_taken_ = 0;
};

/// A box within `box` that holds all of it where the formula is negative. It may be empty.
Bounds negative_region(const Formula& formula, Bounds box);

}  // namespace glint
