#include <set>

#include "prepare/prepared_scene.hpp"
#include "render/rendering.hpp"
#include "scene/animation.hpp"

namespace glint::testing {
namespace {

/// A row of pixels along x from -1 to 3.
const std::string strip = R"("ambient": 0, "render": {"width": 64, "height": 1, "samples": 256},
    "camera": {"type": "orthographic", "eye": [1, 0, 5], "look": [0, 0, -1], "height": 0.0625, "shutter": 1}, )";

const std::string sliding = R"("keyframes": [{"frame": 1, "transform": {"translate": [0, 0, 0]}},
                                             {"frame": 2, "transform": {"translate": [1, 0, 0]}}])";

/// Of the exposure, the share in which a box from 0 to 1 that slides by 1 covers the pixel.
double covered_share(int pixel) { return std::max(1 - std::abs((pixel + 0.5) / 16 - 2), 0.0); }

/// 1,000 balls behind the camera, with these further keys.
std::string crowd(const std::string& keys) {
  std::string balls;
  for (int i = 0; i < 1000; ++i)
    balls += fmt::format(R"({}{{"type": "sphere", "center": [{}, {}, 40], "radius": 0.1}})",
                         i == 0 ? "" : ",", i % 40, i / 40);
  return R"({"type": "group", "objects": [)" + balls + "]" + keys + "}";
}

std::string moved_by(double across) {
  return fmt::format(R"("keyframes": [{{"frame": 1, "transform": {{"translate": [0, 0, 0]}}}},
                                      {{"frame": 2, "transform": {{"translate": [{}, 0, 0]}}}}])",
                     across);
}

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

TEST_CASE("a small, fast thing leaves an even streak, whatever else stands or creeps") {
  // It goes by 640 times its width, which is 1.6 pixels.
  const std::string spark =
      R"({"type": "box", "min": [-31.1, -0.05, -0.1], "max": [-31, 0.05, 0], "material": {"ke": 640}, )" +
      moved_by(64) + "}";
  const std::string others = GENERATE(crowd(""), crowd(", " + moved_by(0.2)));
  const SceneDescription scene = described(strip + R"("objects": [)" + spark + "," + others + "]",
                                           {"/render/samples=2048", "/render/filter=box"});
  const Image image = rendered(scene);
  for (int x = 0; x < 64; ++x) CHECK(std::abs(pixel_of(image, x, 0).x() - 1) < 0.7);
  CHECK(mean_of(image) == grey(1, 0.06));

  // All that is large is built once or a few times.
  std::set<const Geometry*> large;
  for (const PreparedScene& moment : prepare_scene(scene, "auto", nullptr).moments) {
    for (const auto& layer : moment.tables.geometry->layers) {
      if (layer->first_ids.back() >= 1000 && (layer->glides || layer->tree.primitives >= 1000))
        large.insert(layer.get());
    }
  }
  CHECK((!large.empty() && large.size() <= 4));
}

TEST_CASE("a blurred picture is the mean of sharp ones, for every kind of thing that moves") {
  const std::string thing = GENERATE(
      R"({"type": "sphere", "center": [0, 0.5, 0], "radius": 0.5, "material": {"ke": 3})",
      R"({"type": "sphere", "center": [0, 0.5, 0], "radius": 0.5, "transform": {"scale": [1, 0.5, 1]},
          "material": {"kd": {"type": "checker", "scale": 1}})",
      R"({"type": "sphere", "center": [0, 0.5, 0], "radius": 0.3,
          "material": {"kd": 1, "displacement": {"type": "noise", "strength": 0.4}, "subdivisions": 0})",
      R"({"type": "sphere", "center": [0, 0.5, 0], "radius": 0.2, "fur": {"count": 200, "length": 0.4, "radius": 0.02})",
      R"({"type": "csg", "operation": "difference", "objects": [{"type": "box", "min": [-0.5, 0, -0.5], "max": [0.5, 1, 0.5]},
          {"type": "sphere", "center": [0, 0.5, 0.3], "radius": 0.5}])",
      R"({"type": "volume", "min": [-0.5, 0, -0.5], "max": [0.5, 1, 0.5], "material": {"absorption": 3})",
      R"({"type": "plane", "point": [-1.5, 0, 0], "normal": [1, 0, 0], "material": {"kd": [1, 0, 0]})",
      R"({"type": "particles", "count": 20, "size": 0.4, "velocity": [0, 1, 0], "spread": 40, "gravity": [0, 0, 0])");
  const bool paths = GENERATE(false, true);
  // The crowd makes the scene dear enough for layers of several speeds.
  const std::string objects = thing + ", " + moved_by(1.5) + "}," + floor_of(R"("kd": 0.5)") + R"(,
      {"type": "implicit", "function": "(x + 0.8)^2 + y*y + (z - 1)^2 - 0.1", "min": [-2, -1, 0], "max": [0, 1, 2]},
      {"type": "sphere", "center": [2, 0.3, 1], "radius": 0.2, "material": {"ke": [0, 2, 0]}})" +
                              (paths ? "," + crowd(", " + moved_by(0.1)) : "");
  INFO(objects.substr(0, 100) << paths);
  const auto scene_with = [&](const Settings& settings) {
    return described(
        R"("camera": {"eye": [0.7, 2, 6], "look_at": [0.7, 0.4, 0], "fov": 20}, "background": 0.3,
        "render": {"width": 12, "height": 6, "samples": 32, "max_depth": 2, "integrator": ")" +
            std::string(paths ? "path" : "whitted") +
            R"("}, "lights": [{"type": "directional", "direction": [0, -1, -1], "color": 0.5}], "objects": [)" +
            objects + "]",
        settings);
  };
  const Image blurred = rendered(scene_with({"/camera/shutter=1", "/render/samples=512"}));
  SceneDescription sharp = scene_with({});
  std::vector<double> errors(blurred.values().begin(), blurred.values().end());
  constexpr int steps = 16;
  for (int i = 0; i < steps; ++i) {
    sharp.settings.seed = i;
    const Image image = rendered(pose(sharp, 1 + (i + 0.5) / steps));
    for (std::size_t k = 0; k < errors.size(); ++k) errors[k] -= image.values()[k] / steps;
  }
  for (std::size_t k = 0; k < errors.size(); ++k)
    CHECK(std::abs(errors[k]) < 0.04 + 0.15 * blurred.values()[k]);
}

TEST_CASE("a zoom blurs as finely beside a crowd that creeps as without it") {
  const auto zoomed = [](const std::string& others) {
    return rendered(R"("ambient": 0, "render": {"width": 64, "height": 1, "samples": 256},
        "camera": {"eye": [0, 0, 5], "shutter": 1, "keyframes": [{"frame": 1, "fov": 0.2}, {"frame": 2, "fov": 2}]},
        "objects": [{"type": "box", "min": [0.5, -1, -0.01], "max": [0.52, 1, 0], "material": {"ke": 9}})" +
                    others + "]");
  };
  const Image alone = zoomed("");
  CHECK(mean_of(alone).x() > 0.01);
  CHECK(differing_pixels(alone, zoomed("," + crowd(", " + moved_by(0.001))), 1e-3) == 0);
}

TEST_CASE("instances of a displaced sphere share one mesh") {
  const PreparedScene prepared = prepare_scene(described(R"("groups": [{"name": "rock", "objects": [
      {"type": "sphere", "center": [0, 0, 0], "radius": 1,
       "material": {"displacement": {"type": "noise", "strength": 0.1}, "subdivisions": 1}}]}],
      "objects": [{"type": "instance", "group": "rock"}, {"type": "instance", "group": "rock", "transform": {"scale": 2}}])"),
                                               "auto", nullptr);
  const std::vector<Instance>& instances = prepared.tables.geometry->instances;
  REQUIRE(instances.size() == 2);
  CHECK(instances[0].prototype == instances[1].prototype);
}

}  // namespace glint::testing
