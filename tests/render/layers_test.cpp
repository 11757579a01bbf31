#include "render/rendering.hpp"

namespace glint::testing {
namespace {

double coat_reflectance(double degrees) { return 0.04 + 0.96 * std::pow(1 - std::cos(radians(degrees)), 5); }

/// A floor of this material, seen at an angle from its normal.
Vec3 layered_floor(const std::string& material, const std::string& members, double degrees,
                   const Settings& settings = {}) {
  return seen(members + R"(, "objects": [)" + floor_of(material) + "]", tilted(degrees), -tilted(degrees),
              settings);
}

const Settings many_paths{"/render/integrator=path", "/render/samples=4096"};
const std::string white_furnace = R"("background": 1, "ambient": 0, "lights": [])";

}  // namespace

TEST_CASE("a smooth coat mirrors Fresnel's share, and dims what lies below by as much") {
  const double angle = GENERATE(0.0, 50.0, 80.0);
  const double share = 0.5 * coat_reflectance(angle);
  const std::string paint = R"("ke": [1, 0, 0], "clearcoat": 0.5)";
  const std::string sky = R"("background": [0, 0, 1], "lights": [])";
  CHECK(layered_floor(paint, sky, angle) == Near{{1 - share, 0, share}, 1e-4});
  CHECK(layered_floor(paint, sky, angle, many_paths) == Near{{1 - share, 0, share}, 3e-3});
  // Over a mirror, the one ray serves both.
  CHECK(layered_floor(R"("km": [0.5, 0, 0], "clearcoat": 0.5)", white_furnace, angle,
                      {"/render/samples=4096"}) == Near{{share + 0.5 * (1 - share), share, share}, 3e-3});
}

TEST_CASE("a rough coat's highlight is GGX's, head-on") {
  const double alpha = 0.5 * 0.5;
  const std::string sun = R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}])";
  const std::string paint = R"("model": "lambert", "kd": 0.5, "clearcoat": 1, "clearcoat_roughness": 0.5)";
  const Near expected = grey(0.96 * 0.5 + 0.04 / (4 * alpha * alpha), 1e-4);
  CHECK(layered_floor(paint, sun, 0) == expected);
  // A path also finds what facets hide from each other.
  CHECK(layered_floor(paint, sun, 0, {"/render/integrator=path"}) ==
        grey(0.96 * 0.5 + 0.04 / (4 * alpha * alpha * head_on_ggx_albedo(alpha)), 1e-3));
}

TEST_CASE("a sheen follows Charlie's distribution") {
  const std::string sun =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": )" + json(-tilted(60)) + "}]";
  // Light and view are both 60 degrees from the normal, and so is the half vector.
  const double fibres = (2 + 4) * std::pow(std::sin(radians(60)), 4) / (2 * pi);
  CHECK(layered_floor(R"("sheen": [1, 0.5, 0])", sun, 60) ==
        Near{Vec3{1, 0.5, 0} * (pi * fibres / (4 * 0.75) * 0.5), 1e-3});
}

TEST_CASE("white layers over a white surface vanish in a furnace") {
  const std::string layers =
      GENERATE(R"("sheen": 1, "sheen_roughness": 0.15)", R"("sheen": 1, "sheen_roughness": 0.9)",
               R"("clearcoat": 1)", R"("clearcoat": 1, "sheen": 0.7)");
  const double angle = GENERATE(10.0, 65.0, 86.0);
  INFO(layers << " at " << angle);
  CHECK(layered_floor(R"("kd": 1, )" + layers, white_furnace, angle, many_paths) == grey(1, 0.015));
  CHECK(layered_floor(R"("kd": 1, )" + layers, R"("background": 1, "ambient": 1, "lights": [])", angle) ==
        grey(1, 1e-4));
}

TEST_CASE("the samples of a layered material find what those of a light do, and no more than arrives") {
  const std::string material = R"("model": "ggx", "kd": 0.3, "ks": 0.9, "roughness": 0.45, "clearcoat": 1,
      "clearcoat_roughness": 0.35, "sheen": [0.8, 0.4, 0.1])";
  const std::string lamp =
      R"("lights": [{"type": "area", "corner": [-3, 2, -1], "edges": [[3, 0, 0], [0, 0, 2]], "color": 1}])";
  const auto by = [&](const std::string& strategy) {
    return layered_floor(material, lamp, 55,
                         {many_paths[0], "/render/samples=16384", "/render/strategy=" + strategy});
  };
  CHECK(by("materials") == Near{by("lights"), 0.03});
  for (const double angle : {0.0, 60.0, 85.0})
    CHECK(max_component(layered_floor(material, white_furnace, angle, many_paths)) < 1.01);
}

TEST_CASE("the camera and mirrors look through a single-sided back, but light does not pass it") {
  const Settings integrator{GENERATE("/render/integrator=whitted", "/render/integrator=path"),
                            "/render/samples=16"};
  const auto under_lid = [&](const std::string& floor, double normal, const std::string& lights) {
    return fmt::format(R"("background": 1, "ambient": 0, "lights": [{}], "objects": [{}, {{"type": "plane",
        "point": [0, 2, 0], "normal": [0, {}, 0], "material": {{"single_sided": true}}}}])",
                       lights, floor_of(floor), normal);
  };
  const Vec3 eye{0, 1, 0}, up = tilted(30), down = tilted(150);
  CHECK(seen(under_lid(R"("kd": 1)", 1, ""), eye, up, integrator) == grey(1));
  CHECK(seen(under_lid(R"("kd": 1)", -1, ""), eye, up, integrator) == grey(0));
  CHECK(seen(under_lid(R"("km": 0.5)", 1, ""), eye, down, integrator) == grey(0.5));
  for (const double normal : {1, -1}) {
    CHECK(seen(under_lid(R"("kd": 1)", normal, R"({"type": "directional", "direction": [0, -1, 0]})"), eye,
               down, integrator) == grey(0));
  }
}

}  // namespace glint::testing
