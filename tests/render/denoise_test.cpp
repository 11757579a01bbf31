#include "render/rendering.hpp"

namespace glint::testing {
namespace {

const std::string lit_corner = R"("camera": {"eye": [0, 2, 6], "look_at": [0, 0.7, 0], "fov": 30},
    "render": {"width": 64, "height": 48, "samples": 8}, "background": 0.3, "ambient_occlusion": {"samples": 1},
    "lights": [{"type": "area", "corner": [-3, 4, 0], "edges": [[3, 0, 0], [0, 0, 3]], "color": 4, "samples": 1}],
    "objects": [{"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0],
                 "material": {"kd": {"type": "checker", "low": 0.1, "high": 0.8, "scale": 2}}},
                {"type": "box", "min": [-4, 0, -2], "max": [4, 4, -1.5], "material": {"kd": [0.7, 0.3, 0.2]}},
                {"type": "sphere", "center": [-0.8, 0.6, 0], "radius": 0.6, "material": {"kd": 0.6, "ks": 0.2}},
                {"type": "sphere", "center": [0.8, 0.6, 0], "radius": 0.6, "material": {"km": 0.9}}])";

double mean_error(const Image& image, const Image& truth) {
  double sum = 0;
  for (std::size_t i = 0; i < truth.values().size(); ++i)
    sum += std::abs(image.values()[i] - truth.values()[i]);
  return sum / static_cast<double>(truth.values().size());
}

}  // namespace

TEST_CASE("denoising brings a picture nearer to the converged one, and keeps its brightness") {
  const std::string integrator = std::string("/render/integrator=") + GENERATE("whitted", "path");
  const Image truth = rendered(lit_corner, {integrator, "/render/samples=256", "/render/seed=9"});
  const Image noisy = rendered(lit_corner, {integrator}),
              clean = rendered(lit_corner, {integrator, "/render/denoise=true"});
  CHECK(mean_error(clean, truth) < 0.8 * mean_error(noisy, truth));
  CHECK(mean_of(clean) == Near{mean_of(noisy), 0.01});
}

TEST_CASE("denoising leaves a texture, a glow and alpha as they are") {
  const std::string scene = R"("camera": {"eye": [0, 0, 5], "fov": 30}, "ambient": 0,
      "render": {"width": 48, "height": 48, "samples": 8, "integrator": "path", "transparent": true},
      "lights": [{"type": "directional", "direction": [0, 0, -1]}],
      "objects": [{"type": "disc", "center": [0, 0, 0], "normal": [0, 0, 1], "radius": 1, "material": {
        "kd": {"type": "noise", "scale": 9}, "ke": {"type": "checker", "projection": "planar", "scale": 7}}}])";
  CHECK(differing_pixels(rendered(scene, {"/render/denoise=true"}), rendered(scene), 0.01) == 0);
}

TEST_CASE("a caught shadow is denoised along an object's outline too") {
  const std::string ball =
      R"("camera": {"eye": [0, 5, 3], "look_at": [0, 0.8, 0], "fov": 30}, "background": 1,
      "render": {"width": 64, "height": 64, "samples": 16, "integrator": "path", "transparent": true}, "lights": [],
      "objects": [{"type": "sphere", "center": [0, 1, 0], "radius": 1})";
  const std::string scene = ball + ", " + floor_of(R"("shadow_catcher": true)") + "]";
  const Image bare = rendered(ball + "]"), truth = rendered(scene, {"/render/samples=256"}),
              true_bare = rendered(ball + "]", {"/render/samples=256"});
  const auto outline_error = [&](const Image& image) {
    double sum = 0;
    for (std::size_t i = 3; i < image.values().size(); i += 4) {
      const float open = 1 - bare.values()[i], true_open = 1 - true_bare.values()[i];
      if (open < 0.2F || open > 0.8F) continue;
      sum += std::abs((1 - image.values()[i]) / open - (1 - truth.values()[i]) / true_open);
    }
    return sum;
  };
  CHECK(outline_error(rendered(scene, {"/render/denoise=true"})) < 0.47 * outline_error(rendered(scene)));
}

}  // namespace glint::testing
