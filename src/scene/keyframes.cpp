#include "scene/keyframes.hpp"

#include "base/limits.hpp"

namespace glint {
namespace {

/// The rate of change at a keyframe, from its neighbours.
double slope_at(const Track& track, std::size_t key, std::size_t value) {
  const Keyframe& before = track[key == 0 ? 0 : key - 1];
  const Keyframe& after = track[std::min(key + 1, track.size() - 1)];
  return (after.values[value] - before.values[value]) / (after.frame - before.frame);
}

}  // namespace

std::vector<double> values_at(const Track& track, double frame) {
  const auto next = std::upper_bound(track.begin(), track.end(), frame,
                                     [](double wanted, const Keyframe& key) { return wanted < key.frame; });
  if (next == track.begin()) return next->values;
  const std::size_t key = next - track.begin() - 1;
  std::vector<double> values = track[key].values;
  const Interpolation interpolation = track[key].interpolation;
  if (next == track.end() || interpolation == Interpolation::step) return values;

  const double duration = next->frame - track[key].frame;
  const double t = (frame - track[key].frame) / duration;
  // The cubic Hermite basis: `ease` is a spline whose slopes are zero.
  const double blend = interpolation == Interpolation::linear ? t : t * t * (3 - 2 * t);
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] += (next->values[i] - values[i]) * blend;
    if (interpolation == Interpolation::spline) {
      values[i] +=
          duration * t * (1 - t) * ((1 - t) * slope_at(track, key, i) - t * slope_at(track, key + 1, i));
    }
  }
  return values;
}

Transform compose_steps(std::span<const TransformStep> steps, std::span<const double> values) {
  std::size_t used = 0;
  const auto number = [&] { return values[used++]; };
  const auto vector = [&] { return Vec3{number(), number(), number()}; };
  Transform result;
  for (const TransformStep step : steps) {
    Transform next;
    switch (step) {
      case TransformStep::scale: next = Transform::scaling(vector()); break;
      case TransformStep::translate: next = Transform::translation(vector()); break;
      case TransformStep::rotate: {
        const Vec3 axis = vector();
        const double degrees = number();
        if (length(axis) > 0) next = Transform::rotation(axis, degrees);
        break;
      }
      case TransformStep::matrix:
        for (int row = 0; row < 3; ++row) {
          for (int column = 0; column < 3; ++column) next.linear(row, column) = number();
          next.offset[row] = number();
        }
    }
    result = next * result;
  }
  return result;
}

std::optional<Transform> made_invertible(const Transform& transform) {
  std::array columns{transform.column(0), transform.column(1), transform.column(2)};
  if (std::isnormal(transform.determinant())) return transform;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Vec3 normal = cross(columns[(axis + 1) % 3], columns[(axis + 2) % 3]);
    if (length(normal) == 0) continue;
    columns[axis] += normal * (1e-6 / std::sqrt(length(normal)));
    const Transform thickened = Transform::from_columns(columns[0], columns[1], columns[2], transform.offset);
    if (std::isnormal(thickened.determinant())) return thickened;
  }
  return std::nullopt;
}

bool is_usable(const Transform& transform) {
  // Against the columns' lengths, so that size and uneven scaling count for nothing; only flatness does.
  const double volume =
      length(transform.column(0)) * length(transform.column(1)) * length(transform.column(2));
  if (!(std::abs(transform.determinant()) > 1e-14 * volume)) return false;
  const auto within_limits = [](Vec3 v) {
    return is_finite(v) && max_component(abs(v)) <= limits::coordinate;
  };
  const Transform inverse = transform.inverse();
  for (int i = 0; i < 3; ++i) {
    if (!within_limits(transform.row(i)) || !within_limits(inverse.row(i))) return false;
  }
  return within_limits(transform.offset);
}

}  // namespace glint
