#pragma once

#include "formats/models/model.hpp"

namespace glint {

/// A texture of a ClassicMaterial. It counts only if it has a bitmap.
struct ClassicMap {
  Texture texture;
  float strength = 1;      ///< Of bumps.
  bool has_range = false;  ///< Whether the file gave the texture's `low` and `high`.

  explicit operator bool() const { return texture.bitmap != nullptr; }
};

/// A material as MTL states it, and Collada and FBX likewise. What the file leaves out is empty.
/// There is no `Ka`, for which files hold 0, 1 or 0.2, whatever the colour.
struct ClassicMaterial {
  std::string name;
  std::optional<Color> diffuse, specular, emission, filter;
  std::optional<float> shininess, opacity, transparency, ior, roughness, metallic;
  int illumination = 2;  ///< MTL's `illum`.
  bool unlit = false;    ///< Shows its diffuse colour whatever the light.
  ClassicMap diffuse_map, specular_map, emission_map, shininess_map, opacity_map, roughness_map, metallic_map;
  ClassicMap bump_map, normal_map, displacement_map;
};

/// Gives the model, whose objects are in place, these materials and their textures. The bitmaps must be
/// decoded.
void add_classic_materials(Model& model, const std::vector<ClassicMaterial>& materials);

}  // namespace glint
