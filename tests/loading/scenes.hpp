#pragma once

#include "formats/load.hpp"
#include "glint/error.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace glint::testing {

/// A version 1 scene with these top-level members.
inline std::string scene_text(const std::string& members) {
  return R"({"version": 1)" + (members.empty() ? "" : ", " + members) + "}";
}

inline SceneDescription scene_with(const std::string& members, const std::vector<std::string>& overrides = {},
                                   const std::filesystem::path& file = "room.json") {
  return load_json(scene_text(members), file, {.overrides = overrides});
}

inline SceneDescription scene_of_objects(const std::string& objects) {
  return scene_with(R"("objects": [)" + objects + "]");
}

inline const Mesh& mesh_in(const Object& object) { return *std::get<MeshShape>(object.shape).mesh; }

inline bool close_to(Vec3 a, Vec3 b, double tolerance = 1e-9) { return length(a - b) <= tolerance; }

/// Half the sum of cross products: along the normal, with the length of the area.
inline Vec3 vector_area(const Mesh& mesh) {
  Vec3 sum;
  for (const auto [a, b, c] : mesh.triangles) {
    sum += cross(mesh.positions[b] - mesh.positions[a], mesh.positions[c] - mesh.positions[a]) * 0.5;
  }
  return sum;
}

/// A binary PPM whose levels count up from 0.
inline std::string counting_image(int width, int height) {
  std::string bytes = "P6 " + std::to_string(width) + " " + std::to_string(height) + " 255\n";
  for (int i = 0; i < width * height * 3; ++i) bytes += static_cast<char>(i);
  return bytes;
}

inline constexpr std::string_view one_triangle_stl =
    "solid t\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 "
    "0\nendloop\nendfacet\nendsolid t\n";

}  // namespace glint::testing
