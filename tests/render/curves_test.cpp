#include "render/strand_scenes.hpp"

namespace glint::testing {
namespace {

/// From the textbook's weights, for t from 0 to 1 over the whole strand.
Vec3 curve_point(const std::string& basis, std::vector<Vec3> p, double t) {
  if (basis == "catmull_rom") {
    p.insert(p.begin(), p[0] * 2 - p[1]);
    p.push_back(p.back() * 2 - p[p.size() - 2]);
  }
  const std::size_t step = basis == "bezier" ? 3 : 1;
  const std::size_t count = (p.size() - (basis == "linear" ? 2 : 4)) / step + 1;
  const std::size_t segment = std::min(static_cast<std::size_t>(t * static_cast<double>(count)), count - 1);
  const double s = t * static_cast<double>(count) - static_cast<double>(segment), r = 1 - s;
  const Vec3* q = &p[segment * step];
  if (basis == "linear") return q[0] * r + q[1] * s;
  if (basis == "bezier")
    return q[0] * (r * r * r) + q[1] * (3 * r * r * s) + q[2] * (3 * r * s * s) + q[3] * (s * s * s);
  if (basis == "bspline") {
    return (q[0] * (r * r * r) + q[1] * (4 - 6 * s * s + 3 * s * s * s) +
            q[2] * (4 - 6 * r * r + 3 * r * r * r) + q[3] * (s * s * s)) /
           6;
  }
  return (q[0] * (-s * r * r) + q[1] * (2 - 5 * s * s + 3 * s * s * s) +
          q[2] * (2 - 5 * r * r + 3 * r * r * r) + q[3] * (-r * s * s)) /
         2;
}

std::string ball_at(Vec3 center, double radius) {
  return fmt::format(R"({{"type": "sphere", "center": {}, "radius": {}}})", json(center), radius);
}

const std::string striped_world = R"(, "lights": [{"type": "point", "position": [1, 3, 4]}],
  "background": {"type": "gradient", "zenith": [0.1, 0.3, 1], "horizon": [1, 0.8, 0.2], "ground": [0, 0.4, 0]})";

}  // namespace

TEST_CASE("a strand of any basis has the depth of the balls along its curve") {
  const std::string basis = GENERATE("linear", "bezier", "bspline", "catmull_rom");
  const double radius = GENERATE(0.02, 0.2);
  INFO(basis << " of radius " << radius);
  Random random(5);
  std::vector<Vec3> points(7);
  for (Vec3& point : points) point = random.point(0.9);
  constexpr int side = 64, balls = 4000;
  const Image depth = rendered(
      seen_flat(strand_of(points, fmt::format(R"("radius": {}, "basis": "{}")", radius, basis)), side), {},
      Pass::depth);
  std::string beads;
  for (int i = 0; i <= balls; ++i)
    beads +=
        (i > 0 ? ", " : "") + ball_at(curve_point(basis, points, static_cast<double>(i) / balls), radius);
  const Image expected = rendered(seen_flat(beads, side), {}, Pass::depth);
  CHECK(differing_pixels(expected, rendered(seen_flat("", side), {}, Pass::depth), 0.1) > 40);
  // A ray may graze the gap between two beads.
  CHECK(differing_pixels(depth, expected, 0.03 * radius) <= 2);
}

TEST_CASE("a strand tapers from root to tip, and has round ends") {
  const std::string basis = GENERATE("linear", "bezier", "bspline", "catmull_rom");
  INFO(basis);
  const double reach = basis == "bspline" ? 3 : 1;
  const std::string scene = R"("objects": [)" +
                            strand_of({{-reach, 0, 0}, {-reach / 3, 0, 0}, {reach / 3, 0, 0}, {reach, 0, 0}},
                                      R"("radius": [0.5, 0.1], "basis": ")" + basis + '"') +
                            "]";
  const auto distance = [&](Vec3 eye, Vec3 direction) {
    return seen(scene, eye, direction, {}, Pass::depth).x();
  };
  CHECK(distance({-5, 0, 0}, {1, 0, 0}) == Approx(3.5));
  CHECK(distance({5, 0, 0}, {-1, 0, 0}) == Approx(3.9));
  // The cone that touches both balls has a slope whose sine is 0.2.
  CHECK(distance({0, 5, 0}, {0, -1, 0}) == Approx(5 - 0.3 / std::sqrt(1 - 0.04)));
  CHECK(distance({-1.3, 5, 0}, {0, -1, 0}) == Approx(4.6));
}

TEST_CASE("a straight strand looks like a cylinder joined to two balls, also as glass and when squashed") {
  const std::string basis = GENERATE("linear", "catmull_rom");
  const std::string material =
      GENERATE(R"({"kd": 0.6, "km": 0.3})", R"({"kt": 0.9, "fresnel": true, "absorption": 1})");
  const std::string integrator = GENERATE("whitted", "path");
  INFO(basis << material << integrator);
  const Vec3 a{-0.5, -0.3, 0.2}, b{0.5, 0.4, -0.3};
  const std::string keys = R"("transform": {"scale": [1, 0.8, 1.2]}, "material": )" + material;
  const std::string wall = R"(, {"type": "disc", "center": [0, 0, -2], "normal": [0, 0, 1], "radius": 0.9})";
  const std::string strand = strand_of({a, a + (b - a) * 0.3, a + (b - a) * 0.6, b},
                                       fmt::format(R"("radius": 0.3, "basis": "{}", {})", basis, keys));
  const std::string capsule = fmt::format(
      R"({{"type": "csg", "operation": "union", {}, "objects": [{}, {}, {{"type": "cylinder", "base": {}, "top": {}, "radius": 0.3}}]}})",
      keys, ball_at(a, 0.3), ball_at(b, 0.3), json(a), json(b));
  Settings settings{"/render/integrator=" + integrator};
  if (integrator == "path") settings.emplace_back("/render/caustics=paths");
  CHECK(differing_pixels(rendered(seen_flat(strand + wall) + striped_world, settings),
                         rendered(seen_flat(capsule + wall) + striped_world, settings), 0.01) <= 4);
}

TEST_CASE("bent glass strands have no inner walls") {
  const std::string basis = GENERATE("linear", "bezier", "bspline");
  const std::string strand =
      strand_of({{-0.8, -0.6, 0}, {-0.3, 0.8, 0}, {0.3, 0.7, 0}, {0.8, -0.6, 0}},
                R"("radius": 0.2, "material": {"kt": 0.5, "ior": 1}, "basis": ")" + basis + '"');
  const Image image = rendered(seen_flat(strand, 64) + R"(, "background": 1)");
  int through = 0, other = 0;
  for (int i = 0; i < 64 * 64; ++i) {
    const double value = pixel_of(image, i % 64, i / 64).x();
    through += value == Approx(0.25) ? 1 : 0;
    other += value != Approx(0.25) && value != Approx(1) ? 1 : 0;
  }
  CHECK(through > 300);
  CHECK(other <= 1);
}

TEST_CASE("u runs along a strand, and v round it") {
  const std::string scene =
      R"("objects": [)" + strand_of({{0, 0, 0}, {1, 0, 0}, {2, 0, 0}}, R"("radius": 0.1)") + "]";
  const Vec3 top = seen(scene, {1.5, 5, 0}, {0, -1, 0}, {}, Pass::uv),
             front = seen(scene, {0.5, 0, 5}, {0, 0, -1}, {}, Pass::uv);
  CHECK(top.x() == Approx(0.75));
  CHECK(front.x() == Approx(0.25));
  CHECK(front.y() - top.y() == Approx(0.25));
}

TEST_CASE("strands that cannot be drawn are refused at their place") {
  const auto [object, message] = GENERATE(table<std::string, std::string>(
      {{R"("strands": [[[0, 0, 0]]], "radius": 1)", "/strands/0: a strand needs at least 2 points"},
       {R"("strands": [[[0, 0, 0], [1, 0, 0]]], "radius": 1, "basis": "bezier")", "needs 4, 7, 10"},
       {R"("strands": [[[0, 0, 0], [1, 0, 0]]], "radius": 1, "basis": "bspline")", "at least 4 points"},
       {R"("strands": [[0, 0, 0], [1, 0, 0]], "radius": 1)", "/strands/0/0: expected"},
       {R"("strands": 3, "radius": 1)", "a list of strands"},
       {R"("strands": [], "radius": [0, 0])", "/radius/1: must be"}}));
  CHECK_THROWS_WITH(described(R"("objects": [{"type": "curves", )" + object + "}]"), contains(message));
  CHECK_THROWS_WITH(described(R"("objects": [{"type": "csg", "operation": "union", "objects": [)" +
                              strand_of({{}, {1, 0, 0}}, R"("radius": 1)") + "]}]"),
                    contains("strands cannot be part"));
}

}  // namespace glint::testing
