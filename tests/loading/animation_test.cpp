#include "scene/animation.hpp"

#include <random>

#include "loading/scenes.hpp"
#include "scene/keyframes.hpp"
#include "stage/framing.hpp"
#include "stage/stage.hpp"

namespace glint::testing {
namespace {

/// How far the vertices reach from the image's centre, as a share of the way to its edge.
double image_reach(const SceneDescription& scene) {
  const Camera& camera = scene.camera;
  const Vec3 right = normalized(cross(camera.look, camera.up));
  const Vec3 up = cross(right, camera.look);
  const double aspect = static_cast<double>(scene.settings.width) / scene.settings.height;
  double reach = 0;
  for (const Object& object : scene.objects) {
    for (const Vec3& position : mesh_in(object).positions) {
      const Vec3 ray = object.transform->point(position) - camera.eye;
      const double depth = dot(ray, camera.look);
      if (depth <= 0) return std::numeric_limits<double>::infinity();
      const double half = camera.window_height / 2 * (camera.type == Camera::Type::perspective ? depth : 1);
      reach = std::max({reach, std::abs(dot(ray, right)) / (half * aspect), std::abs(dot(ray, up)) / half});
    }
  }
  return reach;
}

const std::string tilted_box = R"("objects": [{"type": "box", "min": [10, 20, 30], "max": [14, 22, 33],
  "transform": [{"rotate": [1, 2, 3, 40]}, {"scale": 1}]}])";

}  // namespace

TEST_CASE("an automatic camera fits the objects tightly at any view, shape and scale") {
  std::mt19937 random(3);
  for (int trial = 0; trial < 40; ++trial) {
    const std::string azimuth = std::to_string(random() % 360);
    const std::string view = azimuth + "," + std::to_string(static_cast<int>(random() % 181) - 90);
    const auto scene =
        scene_with(tilted_box, {"/camera/view=" + view, "/render/width=200",
                                "/render/height=" + std::to_string(50 + random() % 400),
                                "/objects/0/transform/1/scale=1e" + std::to_string(trial % 13 - 6),
                                trial % 2 == 0 ? "/camera/type=orthographic" : "/camera/fov=25"});
    CHECK(image_reach(scene) == Approx(0.9));
  }
}

TEST_CASE("an automatic camera centres a subject that leaves room above and below") {
  const auto scene = scene_with(R"("objects": [{"type": "box", "min": [0, 0, 0], "max": [20, 0.1, 20]}])",
                                {"/render/width=100", "/render/height=100"});
  const Camera& camera = scene.camera;
  std::vector<double> heights;
  for (const Vec3& position : mesh_in(scene.objects[0]).positions) {
    const Vec3 ray = position - camera.eye;
    heights.push_back(dot(ray, camera.up) / dot(ray, camera.look) / camera.window_height);
  }
  std::sort(heights.begin(), heights.end());
  CHECK(heights.front() + heights.back() == Approx(0).margin(0.01));
}

TEST_CASE("views are named from the front, for either vertical") {
  const auto camera = [](const std::string& view, const std::string& axis) {
    return scene_with(R"("camera": {"eye": [9, 9, 9], "look_at": [0, 0, 0]})",
                      {"/camera/view=" + view, "/camera/up_axis=" + axis})
        .camera;
  };
  CHECK(camera("front", "y").look == Vec3{0, 0, -1});
  CHECK(camera("right", "y").look == Vec3{-1, 0, 0});
  CHECK(camera("top", "y").look == Vec3{0, -1, 0});
  CHECK(camera("top", "y").up == Vec3{0, 0, -1});
  CHECK(camera("front", "z").look == Vec3{0, 1, 0});
  CHECK(camera("[90,0]", "z").look == Vec3{-1, 0, 0});
  CHECK(close_to(camera("iso", "y").look, normalized(Vec3::all(-1))));
}

TEST_CASE("curved shapes have exact bounds, and planes none") {
  const auto scene = scene_of_objects(R"({"type": "plane", "point": [0, -99, 0], "normal": [0, 1, 0]},
    {"type": "sphere", "center": [0, 0, 0], "radius": 1, "transform": [{"scale": [2, 1, 1]}, {"rotate": [0, 0, 1, 45]}]},
    {"type": "cone", "base": [0, 0, 0], "top": [0, 0, 7], "radius": 0.5, "capped": false})");
  const Bounds bounds = tight_bounds(scene.objects);
  CHECK(close_to(bounds.low, {-std::sqrt(2.5), -std::sqrt(2.5), -1}));
  CHECK(bounds.high.z() == 7);
}

TEST_CASE("each interpolation has its closed form") {
  const auto value = [](Interpolation how, double frame) {
    return values_at({{0, how, {0}}, {2, how, {4}}, {4, how, {16}}, {6, how, {36}}}, frame).at(0);
  };
  CHECK(value(Interpolation::linear, 2.5) == 7);
  CHECK(value(Interpolation::step, 3.9) == 4);
  CHECK(value(Interpolation::ease, 2.5) == 4 + 12 * 5.0 / 32);
  CHECK(value(Interpolation::spline, 2.5) == Approx(2.5 * 2.5));  // Catmull-Rom is exact for a parabola.
  CHECK(value(Interpolation::spline, -1) == 0);
  CHECK(value(Interpolation::spline, 9) == 36);
}

TEST_CASE("keyframes of nested groups compose") {
  const auto rest = scene_of_objects(R"({"type": "box", "min": [0, 0, 0], "max": [1, 1, 1]},
    {"type": "group", "transform": {"translate": [0, 0, 1]},
     "keyframes": [{"frame": 2, "transform": {"rotate": [0, 0, 1, 0]}}, {"frame": 10, "transform": {"rotate": [0, 0, 1, 720]}}],
     "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1, "transform": {"scale": 2},
       "keyframes": [{"frame": 1, "transform": {"translate": [1, 0, 0]}}, {"frame": 5, "transform": {"translate": [5, 0, 0]}}]}]})");
  CHECK(rest.objects_move);
  const FrameRange frames = frame_range(rest).value_or(FrameRange{});
  CHECK(std::pair(frames.first, frames.last) == std::pair(1, 10));
  CHECK(rest.objects.at(1).transform->point({1, 0, 0}) == Vec3{3, 0, 1});
  const auto posed = pose(rest, 3);
  CHECK(posed.objects[1].transform->point({1, 0, 0}) == Vec3{0, 5, 1});
  CHECK(*posed.objects[0].transform == Transform{});
  CHECK(&mesh_in(posed.objects[0]) == &mesh_in(rest.objects[0]));
  CHECK(!frame_range(scene_with(tilted_box)));
}

TEST_CASE("a moving camera keeps looking at its target, and each key has its own keyframes") {
  const auto rest = scene_with(R"("camera": {"look_at": [0, 0, 0], "keyframes": [
    {"frame": 1, "eye": [-4, 0, 3], "fov": 60}, {"frame": 2, "fov": 90}, {"frame": 5, "eye": [4, 0, 3]}]})");
  CHECK(!rest.objects_move);
  CHECK(rest.camera.focus_distance == 5);
  const Camera camera = pose(rest, 3).camera;
  CHECK(camera.eye == Vec3{0, 0, 3});
  CHECK(camera.look == Vec3{0, 0, -1});
  CHECK(camera.focus_distance == 3);
  CHECK(camera.window_height == Approx(2));
}

TEST_CASE("bad keyframes are refused") {
  const auto ball = [](const std::string& second) {
    return scene_of_objects(R"({"type": "sphere", "center": [0, 0, 0], "radius": 1,
      "keyframes": [{"frame": 1, "transform": {"scale": 1}}, )" +
                            second + "]}");
  };
  CHECK_THROWS_WITH(ball(R"({"frame": 1, "transform": {"scale": 2}})"), contains("frames must rise"));
  CHECK_THROWS_WITH(ball(R"({"frame": 2, "transform": []})"), contains("the same kinds of step"));
  CHECK_THROWS_WITH(pose(ball(R"({"frame": 3, "transform": {"scale": -1}})"), 2),
                    contains("room.json: /objects/0: at frame 2 its keyframes flatten it"));
}

TEST_CASE("a turntable circles the camera's target and leaves the lights") {
  const auto rest = turntable(scene_with(R"("camera": {"eye": [1, 2, 5], "look_at": [1, 0, 0]},
    "lights": [{"type": "directional", "direction": [1, 0, 0]}])"),
                              4);
  CHECK(frame_range(rest).value_or(FrameRange{}).last == 4);
  const auto posed = pose(rest, 2);
  CHECK(close_to(posed.camera.eye, {6, 2, 0}));
  CHECK(close_to(posed.camera.look, normalized(Vec3{-5, -2, 0})));
  CHECK(posed.lights.at(0).direction == Vec3{1, 0, 0});
}

TEST_CASE("an automatic turntable keeps the objects in view and evenly lit") {
  const auto rest = turntable(scene_with(tilted_box), 50);
  double reach = 0;
  for (int frame = 1; frame <= 50; ++frame) {
    const auto posed = pose(rest, frame);
    reach = std::max(reach, image_reach(posed));
    CHECK(dot(posed.lights.at(0).direction, posed.camera.look) ==
          Approx(dot(rest.lights[0].direction, rest.camera.look)));
  }
  CHECK(reach == Approx(0.9).margin(0.03));
}

}  // namespace glint::testing
