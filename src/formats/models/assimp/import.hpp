#pragma once

#include "formats/models/classic_material.hpp"
#include "formats/models/polygons.hpp"

// What Assimp makes of a 3DS file, as values that can leave its process.
namespace glint {

struct ImportedMesh {
  std::string name;
  std::uint32_t material = 0;
  /// Unchecked, and mostly one a corner. All but the positions may be empty.
  std::vector<Vec3f> positions, normals;
  std::vector<Vec2f> uvs;
  Polygons faces;

  auto members() { return std::tie(name, material, positions, normals, uvs, faces.corners, faces.sizes); }
};

struct ImportedInstance {
  std::uint32_t mesh = 0;
  Transform transform;  ///< Into a world with y up.
};

struct ImportedMap {
  /// Which of a ClassicMaterial's maps it is.
  ClassicMap ClassicMaterial::*role = nullptr;
  std::string path;
  Texture::Wrap wrap_u = Texture::Wrap::repeat, wrap_v = Texture::Wrap::repeat;
  Transform transform;

  auto members() { return std::tie(role, path, wrap_u, wrap_v, transform); }
};

struct ImportedMaterial {
  std::string name;  ///< Empty for the one that Assimp makes up.
  std::optional<Color> diffuse, specular, emission;
  std::optional<float> shininess, opacity;
  std::vector<ImportedMap> maps;

  auto members() { return std::tie(name, diffuse, specular, emission, shininess, opacity, maps); }
};

struct ImportedScene {
  std::vector<ImportedMesh> meshes;
  std::vector<ImportedInstance> instances;
  std::vector<ImportedMaterial> materials;

  auto members() { return std::tie(meshes, instances, materials); }
};

/// For run_isolated.
ImportedScene assimp_scene(std::string_view bytes);

/// `name` is for messages. Throws Error.
ImportedScene import_with_assimp(std::string_view bytes, const std::string& name);

}  // namespace glint
