#include "models/gltf_scenes.hpp"
#include "prepare/geometry_cache.hpp"
#include "render/renderer.hpp"
#include "scene/keyframes.hpp"
#include "stage/stage.hpp"

namespace glint::testing {
namespace {

struct AnimatedGltf : GltfScene {
  AnimatedGltf() { plays = true; }

  /// Adds an animation of one channel, named by its path.
  void animate(const std::string& path, const std::vector<float>& times, const std::vector<float>& values,
               const std::string& interpolation = "LINEAR", int node = 0) {
    const int components = path == "rotation" ? 4 : path == "translation" || path == "scale" ? 3 : 1;
    const int input = add_floats(times, 1);
    const std::string target =
        path.starts_with('/')
            ? fmt::format(R"("path":"pointer","extensions":{{"KHR_animation_pointer":{{"pointer":"{}"}}}})",
                          path)
            : fmt::format(R"("node":{},"path":"{}")", node, path);
    animations += fmt::format(
        R"({}{{"name":"{}","samplers":[{{"input":{},"output":{},"interpolation":"{}"}}],"channels":[{{"sampler":0,"target":{{{}}}}}]}})",
        animations.empty() ? "" : ",", path, input, add_floats(values, components), interpolation, target);
    members["animations"] = "[" + animations + "]";
  }

  SceneDescription at(double frame, const std::vector<std::string>& overrides = {},
                      const std::string& json = "") {
    return pose(scene(overrides, json).description(), frame);
  }
  int last_frame(const std::vector<std::string>& overrides = {}, const std::string& json = "") {
    return frame_range(scene(overrides, json).description()).value_or(FrameRange{}).last;
  }

  std::string animations;
};

bool is_in_view(const SceneDescription& scene, const Vec3& point) {
  const Camera& camera = scene.camera;
  const Vec3 right = normalized(cross(camera.look, camera.up)), to_point = point - camera.eye;
  const double half_height = dot(to_point, camera.look) * camera.window_height / 2;
  return std::abs(dot(to_point, cross(right, camera.look))) < half_height &&
         std::abs(dot(to_point, right)) < half_height * scene.settings.width / scene.settings.height;
}

}  // namespace

TEST_CASE("glTF animation: frame 1 is time 0, and a still keeps the nodes' own pose") {
  AnimatedGltf file;
  file.members["nodes"] = R"([{"mesh":0,"translation":[0,7,0]}])";
  file.animate("translation", {0.5F, 1.5F}, {1, 0, 0, 5, 0, 0});
  CHECK(file.last_frame() == 37);
  CHECK(file.last_frame({"/fps=10"}) == 16);
  CHECK(vertex_of(file.at(1), 0) == Vec3{1, 0, 0});
  CHECK(vertex_of(file.at(19), 0) == Vec3{2, 0, 0});
  CHECK(vertex_of(file.at(11, {"/fps=10"}), 0) == Vec3{3, 0, 0});
  CHECK(vertex_of(file.at(99), 0) == Vec3{5, 0, 0});
  CHECK(vertex_of(file.at(19, {"/animation=false"}), 0) == Vec3{0, 7, 0});
  file.plays = false;
  CHECK(file.last_frame() == 1);
  CHECK(vertex_of(file.at(1), 0) == Vec3{0, 7, 0});
  CHECK(vertex_of(file.scene({"/animation=0"}).description(), 0) == Vec3{1, 0, 0});
}

TEST_CASE("glTF animation: the three interpolations") {
  AnimatedGltf file;
  SECTION("a step that falls on a frame is taken there, though its time is rounded up") {
    file.animate("translation", {0, 1.0F / 24, 1}, {0, 0, 0, 1, 0, 0, 2, 0, 0}, "STEP");
    for (const auto& [frame, x] : {std::pair{1, 0}, {2, 1}, {24, 1}, {25, 2}})
      CHECK(vertex_of(file.at(frame), 0).x() == x);
  }
  SECTION("a rotation turns evenly, and the short way") {
    const auto half = static_cast<float>(std::sqrt(0.5));
    file.animate("rotation", {0, 1}, {0, 0, 0, 1, 0, 0, -half, -half});
    CHECK(close_to(vertex_of(file.at(9), 1), {std::sqrt(3.0), 1, 0}));
  }
  SECTION("a spline with the slopes of t cubed is t cubed") {
    file.animate("translation", {1, 3}, {99, 0, 0, 1, 0, 0, 3, 0, 0, 27, 0, 0, 27, 0, 0, 99, 0, 0},
                 "CUBICSPLINE");
    for (const double t : {1.0, 1.25, 2.5, 3.0})
      CHECK(vertex_of(file.at(1 + 24 * t), 0).x() == Approx(t * t * t));
  }
}

TEST_CASE("glTF animation: skins and morph weights") {
  AnimatedGltf file;
  SECTION("weights") {
    const int lift = file.add_floats({0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0}, 3);
    file.set_primitives(fmt::format(
        R"({{"attributes":{{"POSITION":0}},"indices":1,"targets":[{{"POSITION":0}},{{"POSITION":{}}}]}})",
        lift));
    file.members["nodes"] = R"([{"mesh":0,"children":[1]},{"mesh":0}])";
    file.animate("weights", {0, 1}, {0, 0, 1, 4});
    const SceneDescription posed = file.at(13);
    CHECK(vertex_of(posed, 0) == Vec3{0, 0, 2});
    CHECK(vertex_of(posed, 2) == Vec3{3, 3, 0});
    CHECK(vertex_of(posed, 2, 1) == Vec3{2, 2, 0});
  }
  SECTION("a skin") {
    file.add_accessor(packed<std::uint8_t>({0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0}),
                      R"("componentType":5121,"type":"VEC4","count":4)");
    file.add_floats({1, 0, 0, 0, 0.75F, 0.25F, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0}, 4);
    file.set_primitives(R"({"attributes":{"POSITION":0,"JOINTS_0":2,"WEIGHTS_0":3},"indices":1})");
    file.members["skins"] = R"([{"joints":[1,2]}])";
    file.members["scenes"] = R"([{"nodes":[0,1]}])";
    file.members["nodes"] = R"([{"mesh":0,"skin":0,"translation":[50,0,0]},{"children":[2]},{}])";
    file.animate("translation", {0, 1}, {0, 0, 0, 0, 0, 16}, "LINEAR", 2);
    const SceneDescription posed = file.at(13);
    CHECK(vertex_of(posed, 0) == Vec3{});
    CHECK(vertex_of(posed, 1) == Vec3{2, 0, 2});
    CHECK(vertex_of(posed, 2) == Vec3{2, 2, 8});
    for (const int frame : {1, 13, 25}) CHECK(is_in_view(posed, vertex_of(file.at(frame), 2)));
  }
}

TEST_CASE("glTF animation: choosing one") {
  AnimatedGltf file;
  file.animate("translation", {0, 1}, {0, 0, 0, 1, 0, 0});
  file.animate("scale", {0, 2}, {1, 1, 1, 3, 3, 3});
  CHECK(vertex_of(file.at(25), 1).x() == 3);
  for (const char* choice : {"/animation=scale", "/animation=1", R"(/animation="1")"}) {
    CHECK(vertex_of(file.at(25, {choice}), 1).x() == 4);
    CHECK(file.last_frame({choice}) == 49);
  }
  CHECK(vertex_of(file.at(25, {"/animation=all"}), 1).x() == 5);
  CHECK_THROWS_WITH(file.scene({"/animation=2"}), contains(R"(choose from "translation" (0), "scale" (1))"));
  file.plays = false;
  CHECK(file.scene().description().animation->repertoires.at(0).clips.at(1).seconds == 2);
}

TEST_CASE("glTF animation: in a scene, with instances and keyframes") {
  AnimatedGltf file;
  file.animate("translation", {0, 1}, {0, 0, 0, 1, 0, 0});
  const std::string json =
      R"("groups":[{"name":"g","objects":[{"type":"mesh","file":"a.glb","transform":{"scale":2}}]}],
      "objects":[{"type":"sphere","center":[0,0,0],"radius":1},{"type":"instance","group":"g"},
        {"type":"instance","group":"g","keyframes":[{"frame":1,"transform":{"translate":[0,0,0]}},
                                                    {"frame":13,"transform":{"translate":[0,5,0]}}]},
        {"type":"mesh","file":"a.glb","animation":false}])";
  CHECK(file.last_frame({}, json) == 25);
  CHECK(file.last_frame({"/frames=[1,9]"}, json) == 9);
  const SceneDescription posed = file.at(13, {}, json);
  CHECK(vertex_of(posed, 0, 1) == Vec3{1, 0, 0});
  CHECK(vertex_of(posed, 0, 2) == Vec3{1, 5, 0});
  CHECK(vertex_of(posed, 0, 3) == Vec3{});
  CHECK_THROWS_WITH(file.scene({"/objects/3/animation=walk"}, json), contains(R"(no animation "walk")"));
}

TEST_CASE("glTF animation: framing covers the whole motion, also on a turntable") {
  AnimatedGltf file;
  file.animate("translation", {0, 0.5F, 1}, {0, 0, 0, 9, 30, 0, -20, 0, 4});
  const SceneDescription rest = file.scene().description();
  for (const SceneDescription& shown : {rest, turntable(rest, 25)}) {
    for (int frame = 1; frame <= 25; ++frame) {
      const SceneDescription posed = pose(shown, frame);
      CHECK((is_in_view(posed, vertex_of(posed, 0)) && is_in_view(posed, vertex_of(posed, 2))));
    }
  }
  CHECK(pose(rest, 20).camera.eye == rest.camera.eye);
}

TEST_CASE("glTF animation: cameras and lights follow their nodes, unless the scene takes them over") {
  AnimatedGltf file;
  file.members["cameras"] = R"([{"type":"perspective","perspective":{"yfov":1,"znear":0.5}}])";
  file.members["extensions"] = R"({"KHR_lights_punctual":{"lights":[{"type":"point"}]}})";
  file.members["nodes"] =
      R"([{"mesh":0,"children":[1]},{"camera":0,"extensions":{"KHR_lights_punctual":{"light":0}}}])";
  file.animate("translation", {0, 1}, {0, 0, 4, 0, 0, 8}, "LINEAR", 1);
  CHECK(file.at(13).camera.eye == Vec3{0, 0, 6});
  CHECK(file.at(13).lights.at(0).position == Vec3{0, 0, 6});
  CHECK(file.at(13, {"/camera/eye=[1,2,3]"}).camera.eye == Vec3{1, 2, 3});
  CHECK(file.at(13, {"/lights=[]"}).lights.empty());
}

TEST_CASE("glTF animation: frames are alike in any order, and things may come and go") {
  AnimatedGltf file;
  SECTION("by scale") { file.animate("scale", {0, 1, 2}, {0, 0, 0, 1, 1, 1, 0, 0, 0}); }
  SECTION("by visibility") {
    file.animate("/nodes/0/extensions/KHR_node_visibility/visible", {0, 0.5F, 2}, {0, 1, 0}, "STEP");
  }
  const Scene scene = file.scene({"/render/width=8", "/render/height=8", "/render/transparent=true"});
  const auto cache = std::make_shared<GeometryCache>(scene.description());
  for (const int frame : {49, 25, 1, 25}) {
    const SceneDescription posed = pose(scene.description(), frame);
    const TileRenderer renderer(posed, "auto", cache.get());
    Image image;
    renderer.render(image, {});
    CHECK(image.pixel(4, 4)[3] == (frame == 25 ? 1 : 0));
  }
}

TEST_CASE("glTF animation: a shutter blurs what slides, bends or appears, beside a piece that stands") {
  AnimatedGltf file;
  // The square goes right by its width, or is there for the last quarter.
  std::array covered{0.25, 0.75, 0.75, 0.25, 1.0, 1.0};
  SECTION("a node") { file.animate("translation", {0, 0.125F}, {0, 0, 0, 2, 0, 0}); }
  SECTION("a morph target") {
    file.set_primitives(
        fmt::format(R"({{"attributes":{{"POSITION":0}},"indices":1,"targets":[{{"POSITION":{}}}]}})",
                    file.add_floats({2, 0, 0, 2, 0, 0, 2, 0, 0, 2, 0, 0}, 3)));
    file.animate("weights", {0, 0.125F}, {0, 1});
  }
  SECTION("visibility") {
    file.animate("/nodes/0/extensions/KHR_node_visibility/visible", {0, 0.09375F}, {0, 1}, "STEP");
    covered = {0.25, 0.25, 0, 0, 1, 1};
  }
  file.members["nodes"] = R"([{"mesh":0},{"mesh":0,"translation":[4,0,0]}])";
  file.members["scenes"] = R"([{"nodes":[0,1]}])";
  const Image image = render(file.scene({}, R"("objects":[{"type":"mesh","file":"a.glb","animation":0}],
      "render":{"width":6,"height":1,"samples":1024,"transparent":true,"filter":"box"},
      "camera":{"type":"orthographic","eye":[3,1,5],"look":[0,0,-1],"height":1,"shutter":3})"));
  for (int x = 0; x < 6; ++x) CHECK(std::abs(image.pixel(x, 0)[3] - covered.at(x)) < 0.04);
}

TEST_CASE("glTF animation: damage matters only when it is played") {
  const auto [times, values, message] = GENERATE(table<std::vector<float>, std::vector<float>, std::string>({
      {{1, 0}, {0, 0, 0, 1, 1, 1}, "out of order"},
      {{0, 1}, {0, 0, 0}, "it has 1 values for 2 times"},
      {{0, 1}, {0, 0, 0, std::numeric_limits<float>::infinity(), 1, 1}, "not finite"},
  }));
  AnimatedGltf file;
  file.animate("translation", times, values);
  CHECK_THROWS_WITH(file.scene(), contains("a.glb: /animations/0/channels/0: ") && contains(message));
  file.plays = false;
  CHECK(vertex_of(file.at(1), 2) == Vec3{2, 2, 0});
}

TEST_CASE("glTF animation: a channel that is not a node's gives a warning") {
  AnimatedGltf file;
  file.animate("/materials/0/pbrMetallicRoughness/roughnessFactor", {0, 1}, {0, 1});
  CHECK(file.last_frame() == 25);
  CHECK_THAT(file.warnings, contains("leaving out 1 of its 1 channels"));
}

}  // namespace glint::testing
