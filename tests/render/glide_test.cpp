#include "bvh/bare_rays.hpp"
#include "bvh/glides.hpp"
#include "integrators/rays/shutter.hpp"
#include "prepare/geometry_cache.hpp"
#include "prepare/prepared_scene.hpp"
#include "render/rendering.hpp"
#include "scene/animation.hpp"

// Motion blur of what is too large to be built for each moment.
namespace glint::testing {
namespace {

const std::string from_above = R"("ambient": 0, "render": {"width": 48, "height": 8, "samples": 64},
    "camera": {"type": "orthographic", "eye": [3, 9, 0], "look": [0, -1, 0], "up": [0, 0, -1], "height": 1,
               "shutter": 1}, )";

std::string going(const std::string& from, const std::string& to, const std::string& how = "linear") {
  return fmt::format(R"("keyframes": [{{"frame": 1, "transform": {}, "interpolation": "{}"}},
                                      {{"frame": 2, "transform": {}}}])",
                     from, how, to);
}

/// One in view, and enough out of it that they glide. `thing` is the keys of an object.
std::string crowd_of(const std::string& thing, const std::string& keyframes) {
  std::string all;
  for (int i = 0; i < 700; ++i) {
    all += fmt::format(
        R"({}{{"type": "group", "transform": {{"translate": [0, {}, {}]}}, "objects": [{{{}, {}}}]}})",
        i == 0 ? "" : ",", i == 0 ? 0 : -50, 3 * i, thing, keyframes);
  }
  return all;
}

/// A sheet of 6,000 triangles at y = 1, a quarter wide, whose morph target moves it by 6 along x in a frame.
std::string write_bending_sheet(const Scratch& folder, const std::string& material) {
  constexpr int rows = 3000;
  std::vector<float> values;
  for (int row = 0; row <= rows; ++row) {
    const float z = 8 * static_cast<float>(row) / rows - 4;
    values.insert(values.end(), {-0.125F, 1, z, 0.125F, 1, z});
  }
  for (int i = 0; i < 2 * (rows + 1); ++i) values.insert(values.end(), {6, 0, 0});
  values.insert(values.end(), {0, 1.0F / 24, 0, 1});
  folder.write("sheet.bin", {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float)});
  const std::filesystem::path file = folder.write(
      "sheet.gltf",
      fmt::format(R"({{"asset": {{"version": "2.0"}}, "buffers": [{{"uri": "sheet.bin", "byteLength": {0}}}],
      "bufferViews": [{{"buffer": 0, "byteLength": {0}}}],
      "accessors": [{{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": {1}}},
        {{"bufferView": 0, "byteOffset": {2}, "componentType": 5126, "type": "VEC3", "count": {1}}},
        {{"bufferView": 0, "byteOffset": {3}, "componentType": 5126, "type": "SCALAR", "count": 2}},
        {{"bufferView": 0, "byteOffset": {4}, "componentType": 5126, "type": "SCALAR", "count": 2}}],
      "meshes": [{{"primitives": [{{"mode": 5, "attributes": {{"POSITION": 0}}, "targets": [{{"POSITION": 1}}]}}]}}],
      "nodes": [{{"mesh": 0}}], "animations": [{{"samplers": [{{"input": 2, "output": 3}}],
        "channels": [{{"sampler": 0, "target": {{"node": 0, "path": "weights"}}}}]}}]}})",
                  4 * values.size(), 2 * (rows + 1), 24 * (rows + 1), 48 * (rows + 1), 48 * (rows + 1) + 8));
  return fmt::format(R"({{"type": "mesh", "file": "{}", "animation": 0, "material": {{{}}}}})", file.string(),
                     material);
}

Image rendered_gliding(const SceneDescription& scene) {
  const TileRenderer renderer(scene);
  REQUIRE(renderer.prepared().moments.front().tables.geometry->glides);
  Image image;
  renderer.render(image);
  return image;
}

/// The mean of the columns from `left` up to `right`.
double mean_between(const Image& image, int left, int right) {
  double total = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = left; x < right; ++x) total += pixel_of(image, x, y).x();
  }
  return total / (image.height() * (right - left));
}

}  // namespace

TEST_CASE("rays meet what glides where a sharp frame of that time has it") {
  const std::string thing = GENERATE(
      R"("type": "sphere", "center": [0, 0.2, 0.1], "radius": 0.4)",
      R"("type": "sphere", "center": [0, 0, 0], "radius": 0.5, "transform": {"scale": [1, 0.5, 0.7]})",
      R"("type": "box", "min": [-0.4, -0.3, -0.2], "max": [0.4, 0.3, 0.2], "transform": {"scale": [-1, 1, 1]})",
      R"("type": "cylinder", "base": [0, -0.4, 0], "top": [0.2, 0.4, 0], "radius": 0.3)",
      R"("type": "mesh", "file": ")" GLINT_SCENES R"(/assets/knot.ply", "transform": {"scale": 0.2})",
      R"("type": "particles", "count": 6, "life": 99, "start": -9, "burst": true, "size": 0.3,
         "velocity": [0, 0.03, 0], "spread": 90, "gravity": [0, 0, 0])");
  INFO(thing);
  const SceneDescription scene =
      described(from_above + R"("objects": [)" +
                crowd_of(thing, going(R"([{"rotate": [0, 1, 1, 0]}, {"translate": [0, 0, 0]}])",
                                      R"([{"rotate": [0, 1, 1, 20]}, {"translate": [6, 0, 0]}])")) +
                "]");
  GeometryCache cache(scene);
  const PreparedScene blurred = prepare_scene(scene, "auto", &cache);
  // The sample 10 takes the one of 32 strata that starts at 5/16 of the exposure.
  const double time = 5.0 / 16 + 1.0 / 64;
  const PreparedScene instant = Shutter(blurred).instant(10);
  const Geometry& geometry = *instant.tables.geometry;
  REQUIRE(glide_of(geometry, 0) != nullptr);
  SceneDescription sharp = pose(scene, 1 + time);
  sharp.camera.shutter = 0;
  const PreparedScene still = prepare_scene(sharp, "auto", &cache);

  Random random(7);
  const RenderSpace& space = blurred.tables.space;
  std::vector<BareRay> rays;
  for (int i = 0; i < 300; ++i) {
    const Vec3 direction = i < 100 ? Vec3{0, -1, 0} : random.direction();
    rays.push_back(
        {space.from_world().point(Vec3{6 * time, 0, 0} + random.point(0.4) - direction * 2).as<float>(),
         direction.as<float>(), static_cast<float>(4 * space.scale)});
  }
  const auto cast = [&](const Geometry& at, const std::string& simd, bool shadow = false) {
    std::vector<BareRay> found = rays;
    cast_rays(simd, at, blurred.tables.materials->tints.data(), found, shadow);
    return found;
  };
  const std::vector<BareRay> expected = cast(*still.tables.geometry, "auto"), found = cast(geometry, "auto"),
                             scalar = cast(geometry, "scalar"), shadows = cast(geometry, "auto", true);
  int hits = 0, astray = 0;
  for (std::size_t i = 0; i < rays.size(); ++i) {
    hits += expected[i].hit ? 1 : 0;
    astray += std::abs(found[i].t_max - expected[i].t_max) > 0.03 * space.scale ? 1 : 0;
    CHECK(
        (found[i].t_max == scalar[i].t_max && found[i].id == scalar[i].id && found[i].hit == shadows[i].hit));
  }
  CHECK(hits > 40);
  CHECK(astray <= hits / 15);
}

TEST_CASE("a large mesh that bends fast leaves an even streak") {
  const Scratch folder;
  const SceneDescription scene =
      described(from_above + R"("objects": [)" + write_bending_sheet(folder, R"("ke": 24)") + "]",
                {"/render/width=384", "/render/height=2", "/camera/height=0.03125", "/render/samples=256"});
  const Image image = rendered_gliding(scene);
  for (int x = 12; x < 372; x += 4) CHECK(std::abs(mean_between(image, x, x + 4) - 1) < 0.2);
  CHECK(differing_pixels(image, rendered(scene, Pass::color, "scalar"), 0) == 0);
}

TEST_CASE("what glides and glows lights a floor from where it is") {
  const Scratch folder;
  // In the mean, each is a glowing ceiling at y = 1, from x = 0 to 6.
  const bool balls = GENERATE(false, true);
  const std::string lamp = balls
                               ? crowd_of(R"("type": "sphere", "center": [0, 1, 0], "radius": 0.1,
                                               "material": {"ke": 100, "kd": 0})",
                                          going(R"({"translate": [0, 0, 0]})", R"({"translate": [6, 0, 0]})"))
                               : write_bending_sheet(folder, R"("ke": 24, "kd": 0)");
  // A ball gives ke r^2 cos / d^2, which is summed along its way.
  const double expected = balls ? 100 * 0.01 * 2 * (3 / std::sqrt(10.0)) / 6 : 4 * corner_form_factor(3, 4);
  const SceneDescription scene =
      described(from_above + R"("objects": [)" + lamp + "," + floor_of(R"("kd": 1)") + "]",
                {"/render/integrator=path", "/camera/eye=[3, 0.5, 0]", "/camera/height=0.02",
                 "/render/width=48", std::string("/render/strategy=") + GENERATE("both", "lights")});
  CHECK(mean_of(rendered_gliding(scene)) == grey(expected, 0.04));
}

TEST_CASE("a pattern goes with what glides") {
  // Its left half is black, and its right half glows.
  const std::string box = R"("type": "box", "min": [-1, 0, -2], "max": [1, 1, 1], "material": {"kd": 0,
      "ke": {"type": "checker", "projection": "solid", "low": 0, "high": 3, "scale": 0.1}})";
  const SceneDescription scene =
      described(from_above + R"("objects": [)" +
                    crowd_of(box, going(R"({"translate": [0, 0, 0]})", R"({"translate": [6, 0, 0]})")) + "]",
                {"/camera/eye=[3, 9, -1]"});
  const Image image = rendered_gliding(scene);
  CHECK(mean_between(image, 10, 20) == Approx(0.5).epsilon(0.1));
  CHECK(mean_between(image, 28, 38) == Approx(0.5).epsilon(0.1));
}

TEST_CASE("a hair that glides is shadowed where it is") {
  const std::string hair = R"("type": "curves", "radius": 0.2, "strands": [[[0, 0, -1], [0, 0, 1]]],
                              "material": {"model": "hair", "kd": 0.8})";
  const std::string objects =
      crowd_of(hair, going(R"({"translate": [0, 0, 0]})", R"({"translate": [6, 0, 0]})"));
  // The roof, above the eye, shades a third of its way.
  const auto scene_with = [&](const std::string& shutter) {
    return described(from_above + R"("lights": [{"type": "directional", "direction": [0, -1, 0]}],
        "objects": [{"type": "box", "min": [2, 20, -1], "max": [4, 21, 1]}, )" +
                         objects + "]",
                     {"/render/width=64", "/camera/shutter=" + shutter});
  };
  const double sharp = mean_of(rendered(scene_with("0"))).x();
  CHECK(sharp > 0.005);
  CHECK(mean_of(rendered_gliding(scene_with("1"))).x() == Approx(sharp * 2 / 3).epsilon(0.06));
}

TEST_CASE("each ray meets what glides at a time of its own") {
  // A bar of a twentieth of a pixel. With 256 moments, most of these pixels would see none of it.
  const std::string bar =
      R"("type": "box", "min": [0, 0, -1], "max": [0.0005, 0.0005, 1], "material": {"ke": 12000})";
  const SceneDescription scene =
      described(from_above + R"("objects": [)" +
                    crowd_of(bar, going(R"({"translate": [0, 0, 0]})", R"({"translate": [6, 0, 0]})")) + "]",
                {"/render/width=4", "/render/height=16", "/camera/height=0.16", "/render/samples=16384"});
  CHECK(prepare_scene(scene, "auto", nullptr).moments.size() == 1);
  const Image image = rendered_gliding(scene);
  for (int x = 0; x < 4; ++x) CHECK(std::abs(mean_between(image, x, x + 1) - 1) < 0.6);
}

TEST_CASE("in a large scene one mover glides for paths, and the picture is the mean of sharp ones") {
  const std::string thing = GENERATE(
      R"("type": "sphere", "center": [0, 1, 0], "radius": 0.4, "material": {"kt": 1, "ior": 1.5})",
      R"("type": "sphere", "center": [0, 1, 0], "radius": 0.4, "material": {"ke": 2})",
      R"("type": "mesh", "file": ")" GLINT_SCENES R"(/assets/knot.ply", "material": {"kd": 0.4, "km": 0.5},
         "transform": [{"scale": 0.2}, {"translate": [0, 1, 0]}])");
  const std::string integrator = GENERATE("whitted", "path");
  INFO(thing << integrator);
  const auto scene_with = [&](const Settings& settings) {
    std::string knots;
    for (int i = 0; i < 12; ++i) {
      knots += fmt::format(R"({{"type": "mesh", "file": ")" GLINT_SCENES R"(/assets/knot.ply",
                                "transform": {{"translate": [{}, -20, 0]}}}},)",
                           9 * i);
    }
    return described(
        R"("camera": {"eye": [1, 4, 5], "look_at": [1, 0.5, 0], "fov": 20},
        "render": {"width": 10, "height": 5, "samples": 64, "photons": 8192, "integrator": ")" +
            integrator +
            R"("}, "lights": [{"type": "directional", "direction": [0, -1, 0], "color": 0.5}], "objects": [)" +
            knots + floor_of(R"("kd": 0.8)") + ", {" + thing + ", " +
            going(R"({"translate": [0, 0, 0]})", R"({"translate": [2, 0, 0]})") + "}]",
        settings);
  };
  const SceneDescription scene = scene_with({"/camera/shutter=1", "/render/samples=1024"});
  // Whitted's stored references hold 256 poses.
  CHECK(prepare_scene(scene, "auto", nullptr).moments.size() == (integrator == "path" ? 1 : 256));
  const Image blurred = rendered(scene);
  CHECK(differing_pixels(blurred, rendered(scene, Pass::color, "scalar"), 0) == 0);
  SceneDescription sharp = scene_with({});
  std::vector<double> errors(blurred.values().begin(), blurred.values().end());
  constexpr int steps = 16;
  for (int i = 0; i < steps; ++i) {
    sharp.settings.seed = i;
    const Image image = rendered(pose(sharp, 1 + (i + 0.5) / steps));
    for (std::size_t k = 0; k < errors.size(); ++k) errors[k] -= image.values()[k] / steps;
  }
  for (std::size_t k = 0; k < errors.size(); ++k)
    CHECK(std::abs(errors[k]) < 0.03 + 0.08 * blurred.values()[k]);
}

TEST_CASE("what stops or starts half-way through the exposure leaves its streak") {
  const bool stops = GENERATE(false, true);
  const std::string box = R"("type": "box", "min": [0.5, 0, -1], "max": [1, 1, 1], "material": {"ke": 1})";
  const SceneDescription scene =
      described(from_above + R"("objects": [)" +
                    crowd_of(box, going(R"({"translate": [0, 0, 0]})", R"({"translate": [4, 0, 0]})")) + "]",
                {"/camera/shutter=2", "/render/samples=256"});
  const Image image = rendered_gliding(pose(scene, stops ? 1 : 0));
  CHECK(mean_between(image, 10, 34) == Approx(0.5 / 4 / 2).epsilon(0.05));
  CHECK(mean_between(image, stops ? 37 : 5, stops ? 39 : 7) == Approx(0.5 + 0.5 / 4 / 4).epsilon(0.05));
}

TEST_CASE("what jumps leaves no streak") {
  const SceneDescription scene =
      described(from_above + R"("objects": [)" +
                    crowd_of(R"("type": "sphere", "center": [1, 0, 0], "radius": 0.4, "material": {"ke": 1})",
                             going(R"({"translate": [0, 0, 0]})", R"({"translate": [4, 0, 0]})", "step")) +
                    "]",
                {"/camera/shutter=1.7"});
  const Image image = rendered_gliding(scene);
  CHECK(mean_between(image, 13, 35) == 0);
  CHECK(mean_between(image, 0, 13) / mean_between(image, 35, 48) == Approx(1 / 0.7).epsilon(0.15));
}

}  // namespace glint::testing
