#include "base/transform.hpp"

#include "support/catch.hpp"

namespace glint {

TEST_CASE("quarter turns are exact and counter-clockwise") {
  CHECK(Transform::rotation({0, 0, 2}, 90).vector({1, 0, 0}) == Vec3{0, 1, 0});
  CHECK(Transform::rotation({0, 1, 0}, -270).vector({0, 0, 1}) == Vec3{1, 0, 0});
}

TEST_CASE("whole turns change nothing, however many") {
  int within_turn = 1;
  for (int power = 0; power < 100; ++power, within_turn = 2 * within_turn % 360) {
    for (const double sign : {-1, 1}) {
      const Vec3 turned = Transform::rotation({0, 0, 1}, std::ldexp(sign, power)).vector({1, 0, 0});
      const double angle = radians(sign * within_turn);
      CHECK(length(turned - Vec3{std::cos(angle), std::sin(angle), 0}) < 1e-12);
    }
  }
}

TEST_CASE("the inverse undoes a transform, and normals stay square to the surface and outside it") {
  const Transform map = Transform::translation({1, 2, 3}) * Transform::rotation({1, 2, -1}, 33) *
                        Transform::scaling({2, -3, 0.5});
  const Vec3 point{0.3, -4, 7};
  CHECK(length(map.inverse().point(map.point(point)) - point) < 1e-12);
  const Vec3 normal = map.for_normals().vector({1, 1, 0});
  CHECK(std::abs(dot(normal, map.vector({1, -1, 5}))) < 1e-12);
  CHECK(dot(normal, map.vector({1, 1, 0})) > 0);
  CHECK_FALSE(map.uniform_scale());
  CHECK((Transform::rotation({1, 2, 3}, 20) * Transform::scaling({2, -2, 2})).uniform_scale().value() ==
        Approx(2));
}

}  // namespace glint
