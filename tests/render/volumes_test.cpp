#include "media/flame_color.hpp"
#include "render/rendering.hpp"
#include "simd/target.hpp"

namespace glint::testing {
namespace {

Settings rendered_by(const std::string& integrator, int paths, int max_depth = 10) {
  return {"/render/integrator=" + integrator,
          fmt::format("/render/samples={}", integrator == "path" ? paths : 1),
          fmt::format("/render/max_depth={}", max_depth)};
}

/// The cube from -1 to 1, as a "volume" or a "box".
std::string medium_cube(const std::string& type, const std::string& material, const std::string& more = "") {
  return fmt::format(R"({{"type": "{}", "min": [-1, -1, -1], "max": [1, 1, 1], "material": {{{}}}{}}})", type,
                     material, more);
}

/// A file of a grid that fills the same cube, in quotes. `values` run along x, y and z.
std::string cube_grid(const Scratch& folder, const std::string& name, const std::string& sizes,
                      const std::string& values) {
  const auto file = folder.write(name,
                                 "NRRD0004\ntype: float\ndimension: 3\nencoding: text\naxis mins: -1 -1 -1\n"
                                 "axis maxs: 1 1 1\nsizes: " +
                                     sizes + "\n\n" + values);
  return '"' + file.string() + '"';
}

std::string random_cube_grid(const Scratch& folder) {
  Random random(5);
  std::string values;
  for (int i = 0; i < 12 * 12 * 12; ++i)
    values += fmt::format("{:.2f} ", std::max(random.between(-1, 2), 0.0));
  return cube_grid(folder, "random.nrrd", "12 12 12", values);
}

std::string before_white(const std::string& objects) {
  return R"("background": 1, "ambient": 0, "lights": [], "objects": [)" + objects + "]";
}

Vec3 faded_by(Vec3 depth) { return {std::exp(-depth.x()), std::exp(-depth.y()), std::exp(-depth.z())}; }

const Vec3 above_cube{0.2, 5, 0.1}, downwards{0, -1, 0};

}  // namespace

TEST_CASE("a ramp of density dims by its integral") {
  const std::string integrator = GENERATE("whitted", "path");
  const Scratch folder;
  const std::string absorbs = R"("absorption": [0.1, 0.3, 0.5])";
  // Each averages 1 over a length of 2.
  const std::string object =
      GENERATE_REF(medium_cube("volume", absorbs + R"(, "density": "1 + y")"),
                   medium_cube("box", absorbs + R"(, "density": {"function": "1 - y", "strength": 1})"),
                   medium_cube("volume", absorbs + R"(, "density": {"type": "gradient", "high": 2,
          "transform": [{"rotate": [0, 0, 1, -90]}, {"scale": 0.5}, {"translate": [0.5, 0, 0]}]})"),
                   std::string("grid"));
  const std::string grid = fmt::format(R"({{"type": "volume", "file": {}, "material": {{{}}}}})",
                                       cube_grid(folder, "ramp.nrrd", "1 5 1", "0 0.5 1 1.5 2"), absorbs);
  INFO(integrator << ' ' << object);
  CHECK(seen(before_white(object == "grid" ? grid : object), above_cube, downwards,
             rendered_by(integrator, 16384)) == Near{faded_by({0.2, 0.6, 1}), 0.01});
}

TEST_CASE("an even flame glows by its closed form, also in a mirror and from inside") {
  const std::string integrator = GENERATE("whitted", "path"), type = GENERATE("volume", "box");
  const std::string flame =
      R"("ambient": 0, "lights": [], "objects": [)" + floor_of(R"("km": 1)") + ", " +
      medium_cube(type, R"("emission": [3, 2, 1], "absorption": [0.25, 0.5, 1], "density": 2)",
                  R"(, "transform": {"translate": [0, 3, 0]})") +
      "]";
  const auto glow = [](double length) {
    return Near{Vec3{12, 4, 1} * (Vec3::all(1) - faded_by(Vec3{0.5, 1, 2} * length)), 0.01};
  };
  const Settings settings = rendered_by(integrator, 2048);
  CHECK(seen(flame, {5, 3.1, 0.2}, {-1, 0, 0}, settings) == glow(2));
  CHECK(seen(flame, {0.5, 3.1, 0.2}, {-1, 0, 0}, settings) == glow(1.5));
  CHECK(seen(flame, {0.1, 1, 0.2}, downwards, settings) == glow(2));
}

TEST_CASE("a black body has the hue of Planck's law, and the brightness of Stefan's") {
  // CIE illuminant A, at 2856 K, has the chromaticity (0.4476, 0.4074). The fitted observer is good to about
  // 1%.
  CHECK(flame_color(2856).as<double>() / std::pow(2856 / 1500.0, 4) == Near{{1.845, 0.826, 0.233}, 0.015});
  CHECK(flame_color(300) == Color{});
  const Scratch folder;
  const std::string scene = fmt::format(
      R"("lights": [], "objects": [{{"type": "volume", "file": {}, "temperature": {}, "material": {{"temperature": 1428}}}}])",
      cube_grid(folder, "air.nrrd", "1 1 1", "0"), cube_grid(folder, "heat.nrrd", "1 1 1", "2"));
  CHECK(seen(scene, above_cube, downwards) == Near{flame_color(2856).as<double>() * 2, 0.001});
}

TEST_CASE("a grid of ones equals the even medium") {
  const std::string integrator = GENERATE("whitted", "path");
  const Scratch folder;
  const std::string medium = R"("scattering": [0.5, 1, 2], "absorption": [0.3, 0.1, 0], "anisotropy": 0.4)";
  const auto lit = [&](const std::string& object) {
    return seen(
        R"("background": 0.2, "lights": [{"type": "directional", "direction": [1, -2, 0.5]}], "objects": [)" +
            object + R"(, {"type": "sphere", "center": [0, -0.5, 0], "radius": 0.4}])",
        above_cube, downwards, rendered_by(integrator, 32768));
  };
  CHECK(lit(fmt::format(R"({{"type": "volume", "file": {}, "material": {{{}}}}})",
                        cube_grid(folder, "ones.nrrd", "2 2 2", "1 1 1 1 1 1 1 1"), medium)) ==
        Near{lit(medium_cube("box", R"("kt": 1, "ior": 1, )" + medium)), 0.015});
}

TEST_CASE("coloured clouds that absorb nothing vanish in a white furnace, also where they overlap") {
  const Scratch folder;
  std::string objects =
      fmt::format(R"({{"type": "volume", "file": {}, "material": {{"scattering": [1, 3, 6]}}}})",
                  random_cube_grid(folder));
  objects += GENERATE("", R"(, {"type": "sphere", "center": [0, 1, 0], "radius": 1,
                                "material": {"scattering": [4, 1, 2], "density": {"type": "noise", "octaves": 1}}},
                              {"type": "sphere", "center": [0, 0.3, 0], "radius": 0.9,
                                "material": {"kt": 1, "ior": 1, "scattering": [1, 2, 0.5]}})");
  CHECK(seen(before_white(objects), above_cube, downwards, rendered_by("path", 65536)) == grey(1, 0.015));
}

TEST_CASE("a varying cloud scatters once as its integral says") {
  const std::string integrator = GENERATE("whitted", "path"), type = GENERATE("volume", "box");
  // From above, light and sight both pass the optical depth 1.6 in all, however it is spread.
  const std::string scene =
      R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [)" +
      medium_cube(
          type,
          R"("scattering": 0.6, "absorption": 0.2, "scattering_tint": [1, 0.5, 0], "density": "3 * y^2")") +
      "]";
  CHECK(seen(scene, above_cube, downwards, rendered_by(integrator, 16384, 0)) ==
        Near{Vec3{1, 0.5, 0} * (0.75 / 4 * (1 - std::exp(-3.2)) / 2), 0.015});
}

TEST_CASE("media add up where they overlap, and cast shadows; a higher priority keeps them out") {
  const std::string integrator = GENERATE("whitted", "path");
  std::string objects = medium_cube("box", R"("kt": 1, "ior": 1, "absorption": 0.05)");
  // Six copies, of one material, each with its own space.
  for (int i = 0; i < 6; ++i) {
    objects += fmt::format(R"(, {{"type": "{}", "min": [-1, -1, -1], "max": [1, 1, 1], "material": "soot",
                                 "transform": {{"translate": [0, {}, 0]}}}})",
                           i % 2 == 0 ? "box" : "volume", 0.1 + 0.3 * i);
  }
  const std::string soot = R"("materials": [{"name": "soot", "absorption": 0.04, "density": "1 + y"}], )";
  const Settings settings = rendered_by(integrator, 8192, 30);
  CHECK(seen(soot + before_white(objects), above_cube, downwards, settings) == grey(std::exp(-0.58), 0.01));
  CHECK(
      seen(soot +
               R"("ambient": 0, "lights": [{"type": "directional", "direction": [0, -1, 0]}], "objects": [)" +
               objects +
               R"(, {"type": "plane", "point": [0, -2, 0], "normal": [0, 1, 0], "material": {"kd": 0.5}}])",
           {0.2, -1.5, 0.1}, downwards, settings) == grey(0.5 * std::exp(-0.58), 0.01));
  const std::string carved =
      medium_cube("volume", R"("absorption": 0.5)") +
      R"(, {"type": "sphere", "center": [0.2, 0, 0.1], "radius": 0.5, "material": {"kt": 1, "priority": 1}})";
  CHECK(seen(before_white(carved), above_cube, downwards, settings) == grey(std::exp(-0.5), 0.001));
}

TEST_CASE("a ball of fire lights a floor as a point of the same power does") {
  const std::string way = GENERATE("whitted", "both", "lights", "materials");
  const std::string ball = GENERATE(
      R"({"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {"emission": 1.2})",
      R"({"type": "volume", "min": [-1, -1, -1], "max": [1, 1, 1], "material": {"emission": 3, "density": "1 - x^2 - y^2 - z^2"})");
  const std::string scene = R"("ambient": 0, "lights": [], "objects": [)" + floor_of(R"("kd": 0.5)") + ", " +
                            ball + R"(, "transform": {"translate": [0, 1.5, 0]}}])";
  const Settings settings = way == "whitted" ? Settings{"/render/samples=2048"}
                                             : Settings{"/render/integrator=path", "/render/samples=8192",
                                                        "/render/strategy=" + way};
  INFO(way << ' ' << ball);
  // Both have the intensity 1.6 pi.
  CHECK(seen(scene, {0, 0.2, 0}, downwards, settings) == grey(0.5 * 1.6 / (1.5 * 1.5), 0.015));
}

TEST_CASE("a glowing cloud in a furnace of its own radiance vanishes") {
  const std::string type = GENERATE("volume", "box");
  const std::string cloud = medium_cube(type, R"("scattering": [2, 1, 0.5], "absorption": [0.5, 1, 2],
                                                 "emission": [0.5, 1, 2], "density": "1 + x * y")");
  CHECK(seen(before_white(cloud), above_cube, downwards, rendered_by("path", 16384)) == grey(1, 0.015));
}

TEST_CASE("a lamp within a coloured cloud is dimmed by what lies before it") {
  const std::string integrator = GENERATE("whitted", "path");
  const std::string scene = R"("ambient": 0, "lights": [{"type": "area", "corner": [0.198, 0, 0.098],
      "edges": [[0, 0, 0.004], [0.004, 0, 0]], "visible": true}], "objects": [)" +
                            medium_cube("volume", R"("scattering": [0.1, 0.4, 0.8], "density": "1 + y")") +
                            "]";
  CHECK(seen(scene, above_cube, downwards, rendered_by(integrator, 32768, 0)) ==
        Near{faded_by({0.15, 0.6, 1.2}), 0.01});
}

TEST_CASE("a transfer list maps interpolated values") {
  const std::string integrator = GENERATE("whitted", "path");
  const Scratch folder;
  // The values run from 0 to 100 over the middle unit of length, so the peak has the area 0.2 * 2 / 2.
  const std::string scan =
      fmt::format(R"({{"type": "volume", "file": {}, "material": {{"absorption": 1, "transfer":
      [{{"value": 40, "density": 0}}, {{"value": 50, "density": 2}}, {{"value": 60, "density": 0}}]}}}})",
                  cube_grid(folder, "scan.nrrd", "1 2 1", "0 100"));
  Settings settings = rendered_by(integrator, 16384);
  settings.emplace_back("/render/samples=16384");
  CHECK(seen(before_white(scan), above_cube, downwards, settings) == grey(std::exp(-0.2), 0.025));
}

TEST_CASE("volumes have the same floats for any instruction set") {
  const std::string integrator = GENERATE("whitted", "path");
  const Scratch folder;
  const SceneDescription scene =
      described(fmt::format(R"("camera": {{"eye": [0, 2, 5], "look_at": [0, 0.5, 0]}}, "background": 0.2,
      "render": {{"width": 24, "height": 20, "samples": 24, "photons": 2000, "denoise": true}},
      "lights": [{{"type": "point", "position": [2, 4, 1]}}], "objects": [{},
      {{"type": "volume", "file": {}, "material": {{"scattering": [1, 2, 3], "temperature": "1500 * y"}}}},
      {{"type": "sphere", "center": [1, 1, 1], "radius": 0.7,
        "material": {{"kt": 1, "scattering": 2, "density": {{"type": "marble"}}}}}}])",
                            floor_of(R"("kd": 0.5)"), random_cube_grid(folder)),
                {"/render/integrator=" + integrator});
  const Image expected = rendered(scene);
  CHECK(mean_of(expected).x() > 0.05);
  for (const std::string& simd : supported_simd_targets())
    CHECK(differing_pixels(rendered(scene, Pass::color, simd), expected, 0) == 0);
}

}  // namespace glint::testing
