#include "models/gltf_scenes.hpp"

namespace glint::testing {
namespace {

/// An OBJ file of a pyramid along `axis`. `lower_tip` gives it a second apex in place of its base.
std::string spire(int axis, const Vec3& base_center, bool lower_tip = false) {
  std::string text;
  for (const Vec3& p : {Vec3{-1, -1, 0}, Vec3{1, -1, 0}, Vec3{1, 1, 0}, Vec3{-1, 1, 0}, Vec3{0, 0, 5},
                        Vec3{0, 0, lower_tip ? -2.0 : 0}}) {
    const Vec3 at = (axis == 2 ? p : Vec3{p.y(), p.z(), p.x()}) + base_center;
    text += fmt::format("v {} {} {}\n", at.x(), at.y(), at.z());
  }
  for (int i = 1; i <= 4; ++i) text += fmt::format("f {0} {1} 5\nf {1} {0} 6\n", i, i % 4 + 1);
  return text;
}

}  // namespace

TEST_CASE("An OBJ file gets --up auto, which takes z where it rests on z = 0 or has a flat base") {
  const auto [text, stands_on_z] = GENERATE(table<std::string, bool>({
      {spire(2, {}), true},
      {spire(2, {3, 4, -7}), true},
      {spire(2, {1, 1, 0}), true},
      {spire(2, {0, 0, 2}, true), true},
      {spire(2, {}, true), false},
      {spire(1, {}), false},
      {spire(1, {1, 0, 1}), false},
      {spire(1, {3, 4, -7}), false},
      {"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", false},
  }));
  INFO(text);
  const Scratch folder;
  const auto loaded = [&, &obj = text](const std::vector<std::string>& overrides) {
    return glint::load(folder.write("a.obj", obj), {.overrides = overrides, .strict = true}).description();
  };
  const SceneDescription automatic = loaded({R"(/camera/up_axis="auto")"});
  const SceneDescription chosen = loaded({stands_on_z ? R"(/camera/up_axis="z")" : R"(/camera/up_axis="y")"});
  CHECK(automatic.camera.eye == chosen.camera.eye);
  CHECK(automatic.camera.up == chosen.camera.up);
  CHECK(loaded({}).camera.up == chosen.camera.up);
}

TEST_CASE("--up auto leaves a file alone that says which way is up") {
  GltfScene file;
  file.add_floats({0, -1, 0, 2, -1, 0, 2, 2, 0, 0, 2, 3}, 3);
  file.set_primitives(R"({"attributes":{"POSITION":2},"indices":1})");
  CHECK(file.scene({R"(/camera/up_axis="auto")"}).description().camera.up.y() > 0.9);
}

}  // namespace glint::testing
