#pragma once

#include "formats/models/classic_material.hpp"
#include "formats/models/polygons.hpp"

// What Assimp makes of a file, as values that can leave its process.
namespace glint {

struct ImportedMesh {
  std::string name;
  std::uint32_t material = 0;
  /// Unchecked, and mostly one a corner. All but the positions may be empty.
  std::vector<Vec3f> positions, normals, colors;
  std::vector<std::vector<Vec2f>> uv_sets;
  Polygons faces;

  auto members() {
    return std::tie(name, material, positions, normals, colors, uv_sets, faces.corners, faces.sizes);
  }
};

struct ImportedInstance {
  std::uint32_t mesh = 0;
  Transform transform;  ///< Into a world with y up.
};

struct ImportedMap {
  /// Which of a ClassicMaterial's maps it is.
  ClassicMap ClassicMaterial::*role = nullptr;
  std::string path;
  int embedded = -1;  ///< An index of ImportedScene::images, or -1 for a file.
  Texture::Wrap wrap_u = Texture::Wrap::repeat, wrap_v = Texture::Wrap::repeat;
  Transform transform;
  int uv_set = 0;

  auto members() { return std::tie(role, path, embedded, wrap_u, wrap_v, transform, uv_set); }
};

struct ImportedMaterial {
  enum class Shading { shiny, matte, unlit };

  std::string name;  ///< Empty for the one that Assimp makes up.
  Shading shading = Shading::shiny;
  std::optional<Color> diffuse, specular, emission;
  std::optional<float> shininess, opacity;
  std::vector<ImportedMap> maps;

  auto members() { return std::tie(name, shading, diffuse, specular, emission, shininess, opacity, maps); }
};

struct ImportedScene {
  std::vector<ImportedMesh> meshes;
  std::vector<ImportedInstance> instances;
  std::vector<ImportedMaterial> materials;
  std::vector<std::string> images;  ///< The bytes of image files.

  auto members() { return std::tie(meshes, instances, materials, images); }
};

/// For run_isolated.
ImportedScene assimp_scene(std::string_view bytes, const std::string& extension);

/// `extension` is ".dae", ".fbx" or ".3ds". `name` is for messages. Throws Error.
ImportedScene import_with_assimp(std::string_view bytes, const std::string& extension,
                                 const std::string& name);

}  // namespace glint
