#include "base/fail.hpp"
#include "base/spelling.hpp"
#include "formats/mitsuba/element.hpp"
#include "formats/models/reader.hpp"
#include "scene/keyframes.hpp"

namespace glint::mitsuba {
namespace {

Vec3 three_numbers(const Element& step, std::string_view key) {
  const std::vector<double> values = step.numbers(key);
  if (values.size() != 3) step.fail(fmt::format("\"{}\" needs three numbers, not {}", key, values.size()));
  return {values[0], values[1], values[2]};
}

/// The viewer looks along +z, with +x to the left.
Transform look_at_step(const Element& step) {
  const Vec3 origin = three_numbers(step, "origin");
  const Vec3 forward = normalized(three_numbers(step, "target") - origin);
  if (forward == Vec3()) step.fail("the target is the origin");
  Vec3 up = step.find_attribute("up") != nullptr ? three_numbers(step, "up") : Vec3();
  if (up == Vec3()) up = axes_across(forward)[0];
  const Vec3 left = normalized(cross(up, forward));
  if (left == Vec3()) step.fail("\"up\" lies along the way from the origin to the target");
  return Transform::from_columns(left, cross(forward, left), forward, origin);
}

Transform matrix_step(const Element& step) {
  const std::vector<double> m = step.numbers("value");
  if (m.size() == 9) return Transform::from_rows({m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]});
  if (m.size() != 16) step.fail(fmt::format("a matrix needs 16 numbers or 9, not {}", m.size()));
  constexpr double rounding = 1e-4;
  if (std::abs(m[12]) + std::abs(m[13]) + std::abs(m[14]) + std::abs(m[15] - 1) > rounding)
    step.fail("the last row of a matrix must be 0 0 0 1");
  return Transform::from_rows({m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]},
                              {m[3], m[7], m[11]});
}

Transform step_of(const Element& step) {
  if (step.tag == "translate") return Transform::translation(step.own_vector());
  if (step.tag == "scale") return Transform::scaling(step.own_vector(1));
  if (step.tag == "lookat") return look_at_step(step);
  if (step.tag == "matrix") return matrix_step(step);
  if (step.tag != "rotate") {
    constexpr std::string_view known[] = {"translate", "rotate", "scale", "matrix", "lookat"};
    step.fail(fmt::format("a transform cannot hold {}{}", in_quotes(step.tag), suggest(step.tag, known)));
  }
  const Vec3 axis = normalized(step.own_vector());
  const double angle = step.one_number("angle");
  if (angle == 0) return {};
  if (axis == Vec3()) step.fail("the rotation has no axis");
  return Transform::rotation(axis, angle);
}

}  // namespace

std::array<Vec3, 2> axes_across(Vec3 normal) {
  const double sign = std::copysign(1.0, normal.z()), a = -1 / (sign + normal.z());
  const double b = normal.x() * normal.y() * a;
  return {Vec3{1 + sign * normal.x() * normal.x() * a, sign * b, -sign * normal.x()},
          Vec3{b, sign + normal.y() * normal.y() * a, -normal.y()}};
}

Transform Element::own_transform() const {
  Transform whole;
  for (const Element* step : children) {
    whole = step_of(*step) * whole;
    if (!std::ranges::all_of(std::array{whole.row(0), whole.row(1), whole.row(2), whole.offset},
                             is_valid_position))
      step->fail("the transform is too large");
  }
  return whole;
}

Transform Element::frame(std::string_view key) const {
  Transform result = transform(key);
  if (!is_usable(result)) require(key).fail("the transform has no inverse");
  return result;
}

}  // namespace glint::mitsuba
