#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// Each kind of shape, with shadows, mirrors and glass, scaled and then moved as a whole.
Image placed_still_life(double scale, Vec3 offset) {
  const auto place = [&](Vec3 point) { return json(point * scale + offset); };
  return rendered(
      fmt::format(
          R"("camera": {{"eye": {}, "look_at": {}}}, "render": {{"width": 96, "height": 54, "samples": 1}}, "background": 0.5,
      "lights": [{{"type": "point", "position": {}}}, {{"type": "directional", "direction": [3, -0.4, -1], "color": 0.4}}],
      "objects": [{{"type": "group", "transform": [{{"scale": {}}}, {{"translate": {}}}], "objects": )",
          place({0.3, 2, 7}), place({0, 0.6, 0}), place({3, 6, 4}), scale, json(offset)) +
      R"([
        {"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0], "material": {"kd": 0.6, "km": 0.3}},
        {"type": "sphere", "center": [0, 1, 0], "radius": 1, "material": {"kt": 0.9, "fresnel": true}},
        {"type": "sphere", "center": [0, 1, 2], "radius": 1, "transform": {"scale": [0.5, 0.2, 1]}},
        {"type": "cone", "base": [2, 0, 0], "top": [2.3, 2, 0], "radius": 0.7, "material": {"kd": 0.5, "km": 0.4}},
        {"type": "box", "min": [-3, 0, -1], "max": [-1.5, 1.5, 0], "transform": {"rotate": [0, 1, 0, 20]}}]}])");
}

}  // namespace

TEST_CASE("a scene looks the same at any scale and place") {
  const Image expected = placed_still_life(1, {});
  for (const auto& [scale, offset] :
       {std::pair{1e-5, Vec3{}}, {1e6, Vec3{}}, {1.0, Vec3{1e5, -1e5, 1e5}}, {1e-3, Vec3::all(1e5)}}) {
    INFO(scale << " at " << json(offset));
    CHECK(differing_pixels(placed_still_life(scale, offset), expected, 0.002) <= 1);
  }
}

TEST_CASE("a convex surface never shadows itself, however near or far") {
  const std::string shape = GENERATE(
      as<std::string>{}, R"("type": "sphere", "center": [0, 0, 0], "radius": 1)",
      R"("type": "sphere", "center": [0, -1000, 0], "radius": 1000)",
      R"("type": "plane", "point": [0, 0, 0], "normal": [0.1, 1, 0.2])",
      R"("type": "cylinder", "base": [-1, 0, 0.3], "top": [1, 0.2, 0], "radius": 0.5)",
      R"("type": "triangle", "corners": [[-900, 7, 800], [700, -3, 900], [20, -2, -1000]])",
      R"("type": "sphere", "center": [0, 0, 0], "radius": 1, "transform": {"scale": [1, 0.05, 0.6]})");
  const double distance = GENERATE(3.0, 3000.0);
  INFO(shape << " from " << distance);
  const std::string scene = fmt::format(
      R"("camera": {{"eye": {}, "look_at": [0, 0, 0], "fov": {}}}, "render": {{"width": 40, "height": 40, "samples": 1}}, "ambient": 0,
      "lights": [{{"type": "directional", "direction": [-0.48, -0.8, -0.36]}}], "objects": [{{{}, "material": {{"kd": 1}}}}])",
      json(tilted(50, 300) * distance), 120 / distance, shape);
  const Image colors = rendered(scene), normals = rendered(scene, {}, Pass::normal);
  int wrong = 0;
  for (int y = 0; y < 40; ++y) {
    for (int x = 0; x < 40; ++x) {
      const double cosine = std::max(dot(pixel_of(normals, x, y), Vec3{0.48, 0.8, 0.36}), 0.0);
      if (std::abs(pixel_of(colors, x, y).x() - cosine) > 0.01) ++wrong;
    }
  }
  CHECK(mean_of(colors).x() > 0.05);
  CHECK(wrong == 0);
}

TEST_CASE("no light leaks into a closed room, even along its edges") {
  std::string planes;
  for (const Vec3& side : {Vec3{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}) {
    planes += fmt::format(R"({}{{"type": "plane", "point": {}, "normal": {}}})", planes.empty() ? "" : ", ",
                          json(side), json(side));
  }
  const std::string room = std::vector<std::string>{
      planes, R"({"type": "box", "min": [-1, -1, -1], "max": [1, 1, 1]})",
      R"({"type": "cylinder", "base": [0, 0, -1], "top": [0, 0, 1], "radius": 1})"}[GENERATE(0, 1, 2)];
  const std::string integrator = GENERATE(as<std::string>{}, "whitted", "path");
  // With this lens, pixel centres lie exactly on the edges and corners.
  const Image image = rendered(
      R"("camera": {"eye": [0, 0, 0], "focal_length": 0.125, "height": 0.515625}, "render": {"width": 33, "height": 33, "samples": 1, "caustics": "paths"},
      "ambient": 0, "background": 1, "lights": [{"type": "point", "position": [3, 0.5, 0]}, {"type": "directional", "direction": [0.1, -1, 0.1]}],
      "objects": [{"type": "group", "material": {"kd": 0.3, "km": 0.7}, "objects": [)" +
          room + "]}]",
      {"/render/integrator=" + integrator});
  CHECK(mean_of(image) == grey(0));
}

TEST_CASE("degenerate triangles and a light on a surface do no harm") {
  const std::string scene =
      R"("camera": {"eye": [0, 2, 0], "look_at": [0, 0, 0]}, "render": {"width": 9, "height": 9, "samples": 1},
      "lights": [{"type": "point", "position": [0, 0, 0], "attenuation": [0, 0, 1]}, {"type": "point", "position": [0, 2, 0]}], "objects": [)" +
      floor_of(R"("kd": 1, "ks": 1)");
  const std::string slivers =
      R"(, {"type": "mesh", "vertices": [[0, 1, 0], [1, 1, 0], [-1, 1, 0]], "faces": [[0, 1, 2], [0, 0, 0], [0, 1, 1]], "shading": "phong"})";
  CHECK(differing_pixels(rendered(scene + slivers + "]"), rendered(scene + "]"), 1e-6) == 0);
}

}  // namespace glint::testing
