#include "base/transform.hpp"

namespace glint {
namespace {

Transform cofactors(const Transform& t) {
  return {{cross(t.rows[1], t.rows[2]), cross(t.rows[2], t.rows[0]), cross(t.rows[0], t.rows[1])}, {}};
}

double sine_of_degrees(double degrees) {
  const double within_turn = std::fmod(degrees, 360);
  const double sine = std::sin(radians(within_turn));
  return std::fmod(within_turn, 90) == 0 ? std::round(sine) : sine;
}

}  // namespace

Transform Transform::translation(Vec3 offset) { return {.offset = offset}; }

Transform Transform::scaling(Vec3 factors) {
  return from_columns({factors.x, 0, 0}, {0, factors.y, 0}, {0, 0, factors.z});
}

Transform Transform::rotation(Vec3 axis, double degrees) {
  const Vec3 unit = normalized(axis);
  const double sine = sine_of_degrees(degrees);
  // Whole turns go first, or a huge angle would swallow the 90.
  const double cosine = sine_of_degrees(std::fmod(degrees, 360) + 90);
  // Rodrigues' formula.
  const auto turn = [&](Vec3 v) {
    return v * cosine + cross(unit, v) * sine + unit * (dot(unit, v) * (1 - cosine));
  };
  return from_columns(turn({1, 0, 0}), turn({0, 1, 0}), turn({0, 0, 1}));
}

Transform Transform::from_columns(Vec3 x, Vec3 y, Vec3 z, Vec3 offset) {
  return {{{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}}, offset};
}

Transform Transform::inverse() const {
  const auto columns = cofactors(*this).rows;
  const double det = determinant();
  Transform result = from_columns(columns[0] / det, columns[1] / det, columns[2] / det);
  result.offset = -result.vector(offset);
  return result;
}

Transform Transform::for_normals() const {
  Transform result = cofactors(*this);
  const double largest =
      max_component(max(abs(result.rows[0]), max(abs(result.rows[1]), abs(result.rows[2]))));
  if (largest == 0) return {};
  for (Vec3& row : result.rows) row = row / (determinant() < 0 ? -largest : largest);
  return result;
}

std::optional<double> Transform::uniform_scale() const {
  const double squared = dot(rows[0], rows[0]);
  // Loose enough for matrices that were stored as floats.
  const double tolerance = 1e-6 * squared;
  for (int i = 0; i < 3; ++i) {
    if (std::abs(dot(rows[i], rows[i]) - squared) > tolerance) return std::nullopt;
    if (std::abs(dot(rows[i], rows[(i + 1) % 3])) > tolerance) return std::nullopt;
  }
  return std::sqrt(squared);
}

Transform operator*(const Transform& second, const Transform& first) {
  return Transform::from_columns(second.vector(first.column(0)), second.vector(first.column(1)),
                                 second.vector(first.column(2)), second.point(first.offset));
}

Bounds Bounds::transformed(const Transform& transform) const {
  Bounds result;
  if (empty()) return result;
  for (int i = 0; i < 8; ++i) result.include(transform.point(corner(i)));
  return result;
}

}  // namespace glint
