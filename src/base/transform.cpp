#include "base/transform.hpp"

namespace glint {
namespace {

Transform cofactors(const Transform& t) {
  return Transform::from_rows(cross(t.row(1), t.row(2)), cross(t.row(2), t.row(0)),
                              cross(t.row(0), t.row(1)));
}

double sine_of_degrees(double degrees) {
  const double within_turn = std::fmod(degrees, 360);
  const double sine = std::sin(radians(within_turn));
  return std::fmod(within_turn, 90) == 0 ? std::round(sine) : sine;
}

}  // namespace

Transform Transform::translation(Vec3 offset) { return {.offset = offset}; }

Transform Transform::scaling(Vec3 factors) {
  return from_columns({factors.x(), 0, 0}, {0, factors.y(), 0}, {0, 0, factors.z()});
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
  Transform result{.offset = offset};
  for (int i = 0; i < 3; ++i) {
    result.linear(i, 0) = x[i];
    result.linear(i, 1) = y[i];
    result.linear(i, 2) = z[i];
  }
  return result;
}

Transform Transform::from_rows(Vec3 x, Vec3 y, Vec3 z, Vec3 offset) {
  return {from_columns(x, y, z).linear.transpose(), offset};
}

Transform Transform::from_pose(Vec3 offset, const Eigen::Quaterniond& turn, Vec3 factors) {
  Transform result = scaling(factors);
  if (turn.squaredNorm() > 0) result = Transform{turn.normalized().toRotationMatrix()} * result;
  result.offset = offset;
  return result;
}

bool Transform::operator==(const Transform& other) const {
  return linear == other.linear && offset == other.offset;
}

Transform Transform::inverse() const {
  Transform result{linear.inverse()};
  result.offset = -result.vector(offset);
  return result;
}

Transform Transform::for_normals() const {
  Transform result = cofactors(*this);
  const double largest = result.linear.cwiseAbs().maxCoeff();
  if (largest == 0) return {};
  result.linear /= determinant() < 0 ? -largest : largest;
  return result;
}

std::optional<double> Transform::uniform_scale() const {
  const double squared = dot(row(0), row(0));
  // Loose enough for matrices that were stored as floats.
  const double tolerance = 1e-6 * squared;
  for (int i = 0; i < 3; ++i) {
    if (std::abs(dot(row(i), row(i)) - squared) > tolerance) return std::nullopt;
    if (std::abs(dot(row(i), row((i + 1) % 3))) > tolerance) return std::nullopt;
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
