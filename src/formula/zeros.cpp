#include "formula/zeros.hpp"

#include <utility>

namespace glint {
namespace {

/// The least step starts at the first share of the size. It doubles at times, up to the second, so that a
/// formula of which nothing can be proved still takes only thousands of steps.
constexpr double finest_step = 0x1p-24, coarsest_step = 0x1p-11;
constexpr int steps_a_doubling = 128;
constexpr double zero_tolerance = 0x1p-28;

void include_negative_cells(const Formula& formula, const Bounds& cell, int levels, Bounds& found) {
  if (min(found.low, cell.low) == found.low && max(found.high, cell.high) == found.high) return;
  const FormulaBounds bounds = bounds_between(formula, cell.low, cell.high);
  if (bounds.never_negative()) return;
  if (levels == 0 || bounds.always_negative()) return found.include(cell);
  // Opposite corners first, which soon leaves little that `found` does not hold.
  for (const int corner : {0, 7, 1, 6, 2, 5, 3, 4}) {
    const Vec3 a = cell.corner(corner), b = cell.center();
    include_negative_cells(formula, {min(a, b), max(a, b)}, levels - 1, found);
  }
}

}  // namespace

ZeroSearch::ZeroSearch(const Formula& formula, const Vec3& origin, const Vec3& direction, double start,
                       double size)
    : formula_(&formula),
      origin_(origin),
      direction_(direction),
      // From very far away, a finer step would not change t.
      size_(std::max(size, 0x1p-22 * std::abs(start))),
      here_{start, value(start)},
      inside_(here_.negative()),
      step_(size_ / 16),
      least_step_(size_ * finest_step) {}

std::optional<ZeroSearch::Change> ZeroSearch::next(double end) {
  while (here_.at < end) {
    if (++steps_taken_ % steps_a_doubling == 0)
      least_step_ = std::min(2 * least_step_, size_ * coarsest_step);
    step_ = std::max(step_, least_step_);
    Probe there{std::min(here_.at + step_, end), 0};
    const FormulaBounds bounds = bounds_between(*formula_, origin_ + direction_ * here_.at,
                                                origin_ + direction_ * there.at, direction_);
    const bool smooth = bounds.domain == Domain::everywhere;
    const Interval approach = inside_ ? bounds.slope : -bounds.slope;  // The rate towards 0.
    if ((inside_ ? bounds.always_negative() : bounds.never_negative()) || (smooth && approach.high <= 0)) {
      advance(there, false);
      continue;
    }

    if (!std::exchange(here_known_, true)) here_.value = value(here_.at);
    if (here_.negative() != inside_) {
      inside_ = !inside_;
      return Change{here_.at, !std::isnan(here_.value)};
    }
    there.value = value(there.at);
    const bool settled = (smooth && approach.low >= 0) || step_ <= least_step_;
    if (there.negative() != inside_) {
      if (settled) return close_in(there);
    } else if (settled ||
               (smooth && std::abs(here_.value) / approach.high - std::abs(there.value) / approach.low >
                              there.at - here_.at)) {
      // Even at its steepest, it could not get to 0 and back.
      advance(there, true);
      continue;
    }
    step_ = 0.45 * (there.at - here_.at);
  }
  return std::nullopt;
}

void ZeroSearch::advance(const Probe& to, bool known) {
  here_ = to;
  here_known_ = known;
  step_ *= 1.5;
}

ZeroSearch::Change ZeroSearch::close_in(Probe beyond) {
  Probe before = here_;
  const double first_gap = std::abs(beyond.value - before.value);
  narrow_bracket([this](double t) { return value(t); }, size_ * zero_tolerance, before, beyond);
  here_ = beyond;
  inside_ = !inside_;
  const double gap = std::abs(beyond.value - before.value);
  return {inside_ ? beyond.at : before.at, !std::isnan(gap) && !(gap > 2 * first_gap)};
}

Bounds negative_region(const Formula& formula, Bounds box) {
  const int levels = formula.steps.size() < 200 ? 5 : 3;
  for (int round = 0; round < 8; ++round) {
    Bounds found;
    include_negative_cells(formula, box, levels, found);
    if (found.empty() || length(found.size()) > 0.5 * length(box.size())) return found;
    box = found;
  }
  return box;
}

}  // namespace glint
