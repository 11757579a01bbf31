#pragma once

#include "glint/render.hpp"
#include "models/gltf_files.hpp"
#include "scene/animation.hpp"

namespace glint::testing {

/// A glTF file that is loaded as a user would, by itself or through a scene.
struct GltfScene : GltfFile {
  /// Returns the accessor's number.
  int add_floats(const std::vector<float>& values, int components) {
    constexpr const char* types[] = {"SCALAR", "VEC2", "VEC3", "VEC4"};
    std::string bytes;
    for (const float value : values) bytes += packed({value});
    add_accessor(bytes, fmt::format(R"("componentType":5126,"type":"{}","count":{})", types[components - 1],
                                    values.size() / components));
    return static_cast<int>(accessors.size()) - 1;
  }

  /// `json` is the members of a scene, which may name "a.glb". If it is empty, that file is the scene.
  Scene scene(std::vector<std::string> overrides = {}, const std::string& json = "") {
    std::filesystem::path file = write("a.glb", glb());
    if (!json.empty()) file = write("a.json", R"({"version":1,)" + json + "}");
    return glint::load(file, {.overrides = std::move(overrides),
                              .on_warning = [&](const std::string& text) { warnings += text + "\n"; },
                              .play_animations = plays});
  }

  bool plays = false;
};

/// Where a vertex of an object is in the world.
inline Vec3 vertex_of(const SceneDescription& scene, std::size_t vertex, std::size_t object = 0) {
  const Object& placed = scene.objects.at(object);
  return placed.transform->point(std::get<MeshShape>(placed.shape).mesh->positions.at(vertex));
}

}  // namespace glint::testing
