#include "render/rendering.hpp"

namespace glint::testing {
namespace {

Settings traced_by(const std::string& integrator, int samples, Settings more = {}) {
  more.insert(more.begin(), "/render/photons=1000");
  more.push_back("/render/integrator=" + integrator);
  more.push_back(fmt::format("/render/samples={}", samples));
  return more;
}

/// A unit ball fills pi / 4 of this picture.
const std::string unit_view =
    R"("camera": {"type": "orthographic", "eye": [0, 0, 5], "height": 2}, "ambient": 0,
    "render": {"width": 8, "height": 8, "max_depth": 200}, )";

std::string unit_ball_of(const std::string& material) {
  return R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {)" + material +
         "}}]";
}

/// Its vertex normals are far from those of its faces.
std::string smooth_octahedron_of(const std::string& material) {
  const std::string corners = "[[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]";
  return fmt::format(
      R"("objects": [{{"type": "mesh", "vertices": {0}, "normals": {0}, "material": {{{1}}}, "faces":
      [[0, 2, 4], [2, 1, 4], [1, 3, 4], [3, 0, 4], [2, 0, 5], [1, 2, 5], [3, 1, 5], [0, 3, 5]]}}])",
      corners, material);
}

}  // namespace

TEST_CASE("frosted glass and rough mirrors vanish in a white furnace") {
  const std::string material = GENERATE(
      as<std::string>{}, R"("km": 1)", R"("kt": 1, "fresnel": true, "thin": true)", R"("kt": 1, "ior": 1.05)",
      R"("kt": 1, "fresnel": true)", R"("kd": 0.3, "kt": 0.7, "fresnel": true, "ior": 2.42)");
  const double blur = GENERATE(0.12, 0.57, 1.0);
  INFO(material << " with " << blur);
  CHECK(mean_of(rendered(unit_view + R"("background": 1, )" +
                             unit_ball_of(fmt::format(R"({}, "blur": {})", material, blur)),
                         traced_by("path", 256))) == grey(1, 0.01));
}

TEST_CASE("tilted normals lose no light in a white furnace") {
  const std::string material = GENERATE(
      as<std::string>{}, R"("kd": 1)", R"("km": 1)", R"("km": 1, "blur": 0.5)", R"("kt": 1, "fresnel": true)",
      R"("kt": 1, "fresnel": true, "blur": 0.05)", R"("kt": 1, "fresnel": true, "blur": 0.6)");
  const std::string bumpy = material + R"(, "bump": {"type": "noise", "scale": 8, "strength": 0.05})";
  for (const std::string& object : {unit_ball_of(bumpy), smooth_octahedron_of(material)}) {
    INFO(object);
    CHECK(mean_of(rendered(fmt::format(R"({}"background": 1, {})", unit_view, object),
                           traced_by("path", 256))) == grey(1, 0.01));
  }
}

TEST_CASE("all of a lamp's light leaves a frosted globe") {
  const std::string glass =
      GENERATE(as<std::string>{}, R"("thin": true, "blur": 0.5)",
               R"("thin": true, "fresnel": true, "blur": 0.9)", R"("fresnel": true, "blur": 0.6)");
  // Each gives the globe the irradiance pi.
  const std::string lamp = GENERATE(as<std::string>{}, R"("type": "point", "attenuation": [0, 0, 1])",
                                    R"("type": "sphere", "radius": 0.5, "color": 4)");
  const std::string integrator = GENERATE("whitted", "path");
  INFO(glass << lamp << integrator);
  const std::string scene = unit_view + R"("lights": [{"position": [0, 0, 0], )" + lamp + "}], " +
                            unit_ball_of(R"("kt": 1, )" + glass);
  CHECK(mean_of(rendered(scene, traced_by(integrator, integrator == "path" ? 256 : 64))) ==
        grey(pi / 4, 0.03));
}

TEST_CASE("a rough mirror shows a sun as its facets' distribution says") {
  const std::string integrator = GENERATE("whitted", "path");
  const double blur = GENERATE(0.1, 0.3);
  const std::string scene = R"("lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [)" +
                            floor_of(fmt::format(R"("km": 0.5, "blur": {})", blur)) + "]";
  // Head-on, pi D / 4 with D = 1 / (pi alpha^2).
  CHECK(seen(scene, {0, 1, 0}, {0, -1, 0}, traced_by(integrator, 4)) ==
        grey(0.5 / (4 * std::pow(blur, 4)), 0.002));
}

TEST_CASE("a lamp behind frosted glass counts once, however it is found") {
  const std::string glass = GENERATE(as<std::string>{}, R"("thin": true)", R"("ior": 1.3)");
  // Two frosted faces, with a lamp on either side.
  const std::string scene = R"("ambient": 0, "lights": [
      {"type": "sphere", "position": [1, -3, 0], "radius": 1.5, "color": [1, 0, 0]},
      {"type": "sphere", "position": [-1, 4, 0], "radius": 1.5, "color": [0, 4, 0]}],
      "objects": [{"type": "box", "min": [-9, -0.5, -9], "max": [9, 0, 9],
                   "material": {"kt": 1, "fresnel": true, "blur": 0.6, )" +
                            glass + "}}]";
  const auto found = [&](const std::string& integrator, int samples, const std::string& strategy) {
    return seen(scene, {0, 1, 0}, {0, -1, 0},
                traced_by(integrator, samples, {"/render/max_depth=12", "/render/strategy=" + strategy}));
  };
  INFO(glass);
  const Vec3 by_bounces = found("path", 65536, "materials");
  CHECK(found("path", 16384, "lights") == Near{by_bounces, 0.03});
  CHECK(found("path", 16384, "both") == Near{by_bounces, 0.03});
  CHECK(found("whitted", 1024, "both") == Near{by_bounces, 0.03});
}

TEST_CASE("photons and shadow rays bring the same light through frosted glass") {
  const std::string glass = GENERATE(as<std::string>{}, R"("thin": true)", R"("fresnel": true)");
  const std::string scene =
      R"("lights": [{"type": "point", "position": [0, 1.3, 0], "attenuation": [0, 0, 1]}], "objects": [)" +
      floor_of(R"("kd": 0.01)") +
      R"(, {"type": "sphere", "center": [0, 1.3, 0], "radius": 1, "material": {"kt": 1, "blur": 0.7, )" +
      glass + "}}]";
  // By symmetry, the floor gets what the bare lamp would give it.
  for (const std::string caustics : {"paths", "photons"}) {
    INFO(glass << caustics);
    CHECK(seen(scene, {0, 0.1, 0}, {0, -1, 0},
               traced_by("path", caustics == "paths" ? 65536 : 256,
                         {"/render/caustics=" + caustics, "/render/max_depth=50", "/render/photons=400000",
                          "/render/photon_radius=0.2"})) == grey(0.01 / (1.3 * 1.3), 0.05));
  }
}

}  // namespace glint::testing
