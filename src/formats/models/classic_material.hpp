#pragma once

#include "formats/models/model.hpp"

namespace glint {

/// A texture of a ClassicMaterial. It counts only if it has a bitmap.
struct ClassicMap {
  Texture texture;
  float strength = 1;        ///< Of bumps.
  bool has_range = false;    ///< Whether the file gave the texture's `low` and `high`.
  bool is_inverted = false;  ///< Of opacity without alpha: whether white is clear.

  explicit operator bool() const { return texture.bitmap != nullptr; }
};

/// A material as MTL states it, and Collada and FBX likewise. What the file leaves out is empty.
struct ClassicMaterial {
  std::string name;
  std::optional<Color> diffuse, specular, emission, filter;
  std::optional<Color> ambient;  ///< Not shown: files hold 0, 1 or 0.2, whatever the colour.
  std::optional<float> shininess, opacity, transparency, ior, roughness, metallic, transmission;
  int illumination = 2;  ///< MTL's `illum`.
  bool unlit = false;    ///< Shows its diffuse colour whatever the light.
  bool single_sided = false;
  /// Shaded as glTF's materials are. `specular` is then a share of 8%, and `opacity` blends.
  bool is_physical = false;
  bool is_from_blender = false;  ///< Which names every map of opacity that it shows.
  ClassicMap diffuse_map, specular_map, emission_map, shininess_map, opacity_map, roughness_map, metallic_map;
  ClassicMap bump_map, normal_map, displacement_map;
};

/// Whether the name of a file's writer is that of Blender 2.80 or later, whose materials are physical.
bool names_physical_blender(std::string_view writer);

/// Sets a map that stands for the plain value, and does not multiply it. It may have no bitmap.
void give_replacing_map(ClassicMaterial& material, ClassicMap ClassicMaterial::*role, const ClassicMap& map);

/// Gives the model, whose objects are in place, these materials and their textures. The bitmaps must be
/// decoded.
void add_classic_materials(Model& model, const std::vector<ClassicMaterial>& materials);

}  // namespace glint
