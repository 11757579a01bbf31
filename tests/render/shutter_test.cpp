#include "render/rendering.hpp"

namespace glint::testing {
namespace {

/// A row of pixels along x from -1 to 3.
const std::string strip = R"("ambient": 0, "render": {"width": 64, "height": 1, "samples": 256},
    "camera": {"type": "orthographic", "eye": [1, 0, 5], "look": [0, 0, -1], "height": 0.0625, "shutter": 1}, )";

const std::string sliding = R"("keyframes": [{"frame": 1, "transform": {"translate": [0, 0, 0]}},
                                             {"frame": 2, "transform": {"translate": [1, 0, 0]}}])";

/// Of the exposure, the share in which a box from 0 to 1 that slides by 1 covers the pixel.
double covered_share(int pixel) { return std::max(1 - std::abs((pixel + 0.5) / 16 - 2), 0.0); }

}  // namespace

TEST_CASE("a glowing box that moves by its own width leaves a triangular ramp, and so does a moving camera") {
  Settings settings{std::string("/render/integrator=") + GENERATE("whitted", "path")};
  std::string box =
      R"("objects": [{"type": "box", "min": [0, -1, -1], "max": [1, 1, 0], "material": {"ke": 1})";
  if (GENERATE(true, false)) {
    box += ", " + sliding;
  } else {
    settings.push_back(
        R"(/camera/keyframes=[{"frame": 1, "eye": [1, 0, 5]}, {"frame": 2, "eye": [0, 0, 5]}])");
  }
  const Image image = rendered(strip + box + "}]", settings);
  for (int x = 0; x < 64; ++x) CHECK(std::abs(pixel_of(image, x, 0).x() - covered_share(x)) < 0.03);
}

TEST_CASE("a shadow blurs with what casts it") {
  const Image image =
      rendered(strip + R"("lights": [{"type": "directional", "direction": [0, 0, -1]}], "objects": [
      {"type": "plane", "point": [0, 0, 0], "normal": [0, 0, 1], "material": {"kd": 1}},
      {"type": "box", "min": [0, -1, 6], "max": [1, 1, 7], )" +
               sliding + "}]");
  for (int x = 0; x < 64; ++x) CHECK(std::abs(1 - pixel_of(image, x, 0).x() - covered_share(x)) < 0.03);
}

TEST_CASE("a turning thing blurs along its arc") {
  const std::string scene =
      R"("objects": [{"type": "sphere", "center": [2, 0, 0], "radius": 0.3, "material": {"ke": 1},
      "keyframes": [{"frame": 1, "transform": {"rotate": [0, 0, 1, 0]}}, {"frame": 2, "transform": {"rotate": [0, 0, 1, 180]}}]}])";
  const Settings settings{"/ambient=0", "/camera/shutter=1", "/render/samples=1024"};
  CHECK(seen(scene, {0, 2, 5}, {0, 0, -1}, settings) == grey(4 * std::asin(0.3 / 4) / pi, 0.06));
  CHECK(seen(scene, {0, 0, 5}, {0, 0, -1}, settings) == Vec3{});
}

}  // namespace glint::testing
