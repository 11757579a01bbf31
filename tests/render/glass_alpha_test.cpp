#include "render/rendering.hpp"

namespace glint::testing {
namespace {

struct Cutout {
  Vec3 light;  ///< Multiplied by alpha.
  double alpha = 0;
};

/// The mean of a small, transparent picture that looks straight down from y = 4, under a blue sky.
Cutout cut_out(const std::string& objects, Settings settings, const std::string& lights = "") {
  settings.insert(settings.begin(), "/render/transparent=true");
  const Image image = rendered(
      R"("camera": {"type": "orthographic", "eye": [0, 4, 0], "look": [0, -1, 0], "up": [0, 0, -1], "height": 0.01},
      "render": {"width": 21, "height": 21, "samples": 32, "max_depth": 20}, "background": [0, 0, 1], "ambient": 0,
      "lights": [)" +
          lights + R"(], "objects": [)" + objects + "]",
      settings);
  // A floor's shadow fades towards the border.
  Cutout mean;
  for (int y = 5; y < 15; ++y) {
    for (int x = 5; x < 15; ++x) {
      mean.light += pixel_of(image, x, y) * (image.pixel(x, y)[3] / 100.0);
      mean.alpha += image.pixel(x, y)[3] / 100.0;
    }
  }
  return mean;
}

std::string block(const std::string& material) {
  return R"({"type": "box", "min": [-1, 2, -1], "max": [1, 3, 1], "material": {)" + material + "}}";
}

Settings each_way() {
  return {"/render/integrator=" + GENERATE(as<std::string>{}, "whitted", "path"),
          "/render/denoise=" + GENERATE(as<std::string>{}, "false", "true")};
}

}  // namespace

TEST_CASE("glass is as clear in alpha as it is, and keeps its reflection") {
  const Settings way = each_way();
  INFO(way[0] << way[1]);
  CHECK(cut_out(block(R"("kt": 1)"), way).alpha < 1e-6);
  CHECK(cut_out(block(R"("kt": 0.5, "thin": true)"), way).alpha == Approx(0.75).margin(0.01));
  // Light that is reflected twice within the block comes out behind it, but shows the sky.
  const Cutout glass = cut_out(block(R"("kt": 1, "fresnel": true, "ior": 2)"), way);
  CHECK(glass.alpha == Approx(1 - 64.0 / 81).margin(0.015));
  CHECK(glass.light == Near{{0, 0, 1 - 64.0 / 81}, 0.07});
  CHECK(cut_out(block(R"("km": 1)"), way).alpha == Approx(1));
  CHECK(cut_out(block(R"("kt": 1)") + ", " + floor_of(R"("ke": 0.1)"), way).alpha == Approx(1));
}

TEST_CASE("tinted glass over a white page has its colour") {
  const Cutout wine = cut_out(block(R"("kt": 1, "absorption": [0.2, 1, 0.5])"), each_way());
  CHECK(wine.alpha == Approx(1 - std::exp(-1)).margin(0.01));
  CHECK(wine.light + Vec3::all(1 - wine.alpha) == Near{{std::exp(-0.2), std::exp(-1), std::exp(-0.5)}, 0.02});
}

TEST_CASE("a floor behind glass shows only its shadows") {
  Settings way = each_way();
  way.emplace_back("/background=0");
  const std::string floor =
      R"({"type": "disc", "center": [0, 2, 0], "normal": [0, 1, 0], "radius": 1, "material": {"kt": 0.8, "thin": true}}, )" +
      floor_of(R"("shadow_catcher": true)");
  const std::string sun = R"({"type": "directional", "direction": [-3, -1, 0]})";
  CHECK(cut_out(floor, way, sun).alpha == Approx(0.2).margin(0.01));
  CHECK(cut_out(floor + R"(, {"type": "sphere", "center": [3, 1, 0], "radius": 0.5})", way, sun).alpha ==
        Approx(1).margin(0.01));
}

TEST_CASE("a highlight on clear glass has the alpha that it needs") {
  const Cutout shine = cut_out(block(R"("kt": 1, "ks": 0.4)"), {"/render/max_depth=2"},
                               R"({"type": "directional", "direction": [0, -1, 0]})");
  // Each of the two faces has one.
  CHECK(shine.light == grey(0.8, 1e-3));
  CHECK(shine.alpha == Approx(0.8).epsilon(1e-3));
}

}  // namespace glint::testing
