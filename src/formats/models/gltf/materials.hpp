#pragma once

#include "formats/models/model.hpp"

namespace glint {

class GltfDocument;
struct ModelFile;

/// Which attributes of its primitives a material makes use of.
struct GltfMaterialNeeds {
  /// The n of TEXCOORD_n for each value of Texture::uv_set. There is at least one.
  std::vector<int> uv_sets{0};
  bool tangents = false;
  bool alphas = false;
};

/// Gives the model the file's materials with their textures, then a plain one for primitives that have none.
/// Returns what each of the file's materials needs.
std::vector<GltfMaterialNeeds> add_gltf_materials(const GltfDocument& document, Model& model);

}  // namespace glint
