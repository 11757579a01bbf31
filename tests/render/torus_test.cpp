#include "render/rendering.hpp"

namespace glint::testing {
namespace {

std::string torus_of(double tube, const std::string& more = "") {
  return fmt::format(
      R"("objects": [{{"type": "torus", "center": [0, 0, 0], "radius": 1, "tube_radius": {}{}}}])", tube,
      more);
}

/// From the circle of radius 1 about `axis`.
Vec3 offset_from_circle(Vec3 p, Vec3 axis) { return p - normalized(p - axis * dot(p, axis)); }

/// Sphere tracing in double. Negative for a miss; `closest` is how near the ray came.
double march_to_torus(Vec3 origin, Vec3 direction, Vec3 axis, double tube, double& closest) {
  closest = 1e9;
  for (double t = length(origin) - 2 - tube; t < length(origin) + 2 + tube;) {
    const double gap = length(offset_from_circle(origin + direction * t, axis)) - tube;
    closest = std::min(closest, gap);
    if (gap < 1e-7) return t;
    t += gap;
  }
  return -1;
}

}  // namespace

TEST_CASE("a torus has the depths and normals of sphere tracing, from near and far") {
  const double tube = GENERATE(0.01, 0.3, 1.4);
  const double distance = GENERATE(5.0, 2000.0);
  const Vec3 axis =
      GENERATE(Vec3{0, 1, 0}, Vec3{0, 0, 1}, normalized({0.3, 1, 0.5}), normalized({0, 1, 0.02}));
  INFO("tube " << tube << " from " << distance << " about " << json(axis));
  constexpr int side = 41;
  const double window = 2.2 * (1 + tube);
  const SceneDescription scene = described(
      fmt::format(
          R"("camera": {{"type": "orthographic", "eye": [0, 0, {}], "look": [0, 0, -1], "height": {}}},
          "render": {{"width": {}, "height": {}}}, )",
          distance, window, side, side) +
      torus_of(tube, R"(, "axis": )" + json(axis)));
  const Image depths = rendered(scene, Pass::depth), normals = rendered(scene, Pass::normal);
  const double rounding = 1e-6 * distance;
  int hits = 0, wrong = 0;
  for (int i = 0; i < side * side; ++i) {
    const int x = i % side, y = i / side;
    const Vec3 origin{(x + 0.5 - side / 2.0) * window / side, (side / 2.0 - y - 0.5) * window / side,
                      distance};
    if (x == side / 2 && y == side / 2) continue;  // On the axis, no point of the circle is nearest.
    double closest = 0;
    const double t = march_to_torus(origin, {0, 0, -1}, axis, tube, closest),
                 depth = pixel_of(depths, x, y).x();
    if (t < 0) {
      wrong += depth != 0 && closest > rounding ? 1 : 0;
      continue;
    }
    const Vec3 normal = normalized(offset_from_circle(origin - Vec3{0, 0, t}, axis));
    if (normal.z() < 0.02) continue;
    ++hits;
    wrong += std::abs(depth - t) > rounding / normal.z() ||
                     length(pixel_of(normals, x, y) - normal) > 2e-3 / normal.z()
                 ? 1
                 : 0;
  }
  CHECK(hits > 5);
  CHECK(wrong == 0);
}

TEST_CASE("a glass torus has no specks in a white furnace") {
  const std::string transform =
      GENERATE(R"({"scale": 1})", R"([{"scale": [1, 2, 0.7]}, {"rotate": [1, 0, 0, 40]}])");
  const std::string integrator = GENERATE("whitted", "path");
  // A ray that leaked through a face would pass an odd number of them, and be absorbed on its way to the sky.
  const Image image =
      rendered(R"("background": 1, "camera": {"eye": [0, 1, 4], "look_at": [0, 0, 0]},
      "render": {"width": 64, "height": 48, "samples": 1, "max_depth": 1000}, )" +
                   torus_of(0.4, R"(, "material": {"kt": 1, "ior": 1.2, "absorption": 1e-6}, "transform": )" +
                                     transform),
               {"/render/integrator=" + integrator});
  CHECK(mean_of(image) == grey(1, 1e-4));
}

TEST_CASE("a shadow ray counts all four faces of a torus") {
  const std::string scene =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [
      {"type": "torus", "center": [0, 3, 0], "axis": [0, 0, 1], "radius": 1, "tube_radius": 0.3, "material": {"kt": 0.5}}, )" +
      floor_of(R"("kd": 1)") + "]";
  CHECK(seen(scene, {0.1, 1, 0}, {0, -1, 0}) == grey(1.0 / 16));
  CHECK(seen(scene, {1, 1, 0}, {0, -1, 0}) == grey(1.0 / 4));
}

TEST_CASE("a torus's u runs round its axis, and v round its tube") {
  CHECK(seen(torus_of(0.25), {0, 0, 5}, {0, 0, -1}, {}, Pass::uv) == Near{{0.5, 0.5, 0}});
  CHECK(seen(torus_of(0.25), {1, 5, 0}, {0, -1, 0}, {}, Pass::uv) == Near{{0.75, 0.75, 0}});
  CHECK(seen(torus_of(0.25), {-1, -5, 0}, {0, 1, 0}, {}, Pass::uv) == Near{{0.25, 0.25, 0}});
}

}  // namespace glint::testing
