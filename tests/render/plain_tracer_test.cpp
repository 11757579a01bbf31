#include "render/plain_tracer.hpp"

#include "render/rendering.hpp"

namespace glint::testing {
namespace {

std::string any_plain_material(Random& random) {
  const auto color = [&](double chance, double most) {
    return random.between(0, 1) < chance ? json(abs(random.point(most))) : "0";
  };
  std::string keys;
  for (const auto& [key, chance, most] : {std::tuple{"kd", 0.9, 0.8},
                                          {"ka", 0.9, 1.0},
                                          {"ks", 0.6, 0.7},
                                          {"km", 0.3, 0.6},
                                          {"kt", 0.4, 0.9},
                                          {"ke", 0.2, 0.3}})
    keys += fmt::format(R"("{}": {}, )", key, color(chance, most));
  keys += fmt::format(R"("phong_exponent": {}, )", random.between(2, 60));
  keys += fmt::format(R"("ior": {}, )", random.between(1.1, 2));
  keys += fmt::format(R"("fresnel": {}, )", random.between(0, 1) < 0.5);
  return "{" + keys + (random.between(0, 1) < 0.5 ? R"("model": "phong"})" : R"("model": "blinn_phong"})");
}

std::string any_plain_scene(Random& random) {
  std::string objects = R"({"type": "plane", "point": [0, -3, 0], "normal": [0.1, 1, 0], "material": )" +
                        any_plain_material(random) + "}";
  for (int i = 0; i < 9; ++i) {
    constexpr std::array shapes{R"("sphere", "center": [0, 0, 0], "radius": 1)",
                                R"("box", "min": [-1, -1, -1], "max": [0.5, 0.5, 0.5])",
                                R"("triangle", "corners": [[-2, 0, 0], [2, 0, 0], [0, 2, 1]])"};
    const Vec3 scale = i < 3 ? Vec3::all(1) : Vec3::all(0.9) + random.point(0.5), axis = random.direction(),
               place = random.point(2.5);
    objects += fmt::format(
        R"(, {{"type": {}, "material": {}, "transform": [{{"scale": {}}}, {{"rotate": [{}, {}, {}, 50]}}, {{"translate": {}}}]}})",
        shapes[i % 3], any_plain_material(random), json(scale), axis.x(), axis.y(), axis.z(), json(place));
  }
  const Vec3 sun = random.point(0.8) - Vec3{0, 1, 0}, lamp = random.point(5);
  return fmt::format(
      R"("camera": {{"eye": [1, 2, 9], "look_at": [0, 0, 0], "fov": 45}}, "background": [0.2, 0.3, 0.5], {}
      "render": {{"width": 32, "height": 24, "samples": 1, "max_depth": 3, "min_weight": 0, "nested_media": false}},
      "lights": [{{"type": "directional", "direction": {}, "color": 0.6}},
        {{"type": "point", "position": {}, "color": [3, 2, 1], "attenuation": [1, 0.2, 0.1]}},
        {{"type": "spot", "position": [0, 7, 3], "direction": [0, -2, -1], "cutoff": 20, "exponent": 6}}], "objects": [{}])",
      random.between(0, 1) < 0.5
          ? R"("depth_cue": {"color": 0.4, "near": 3, "far": 20, "min": 0.1, "max": 0.9},)"
          : "",
      json(sun), json(lamp), objects);
}

}  // namespace

TEST_CASE("the kernels agree with the plain tracer on random scenes") {
  const unsigned seed = GENERATE(range(1U, 9U));
  INFO("seed " << seed);
  Random random(seed);
  const SceneDescription scene = described(any_plain_scene(random));
  const Image image = rendered(scene);
  int differing = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x)
      differing += max_component(abs(pixel_of(image, x, y) - plain_pixel(scene, x, y))) > 1e-3 ? 1 : 0;
  }
  // Rounding may decide a ray that grazes an edge.
  CHECK(differing <= 1);
}

TEST_CASE("samples that overflow are counted, and the image stays finite") {
  const SceneDescription scene = described(
      R"("render": {"width": 4, "height": 4, "samples": 1}, "camera": {"eye": [0, 1, 0], "look": [0, -1, 0]},
      "lights": [{"type": "point", "position": [0, 1, 0], "color": 1e29}], "objects": [)" +
      floor_of(R"("kd": 1e29)") + "]");
  const TileRenderer renderer(scene);
  Image image;
  CHECK(renderer.render(image).non_finite == 16);
  CHECK(is_finite(mean_of(image)));
}

}  // namespace glint::testing
