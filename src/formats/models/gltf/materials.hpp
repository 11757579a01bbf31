#pragma once

#include "formats/models/model.hpp"

namespace glint {

class GltfDocument;

/// Gives the model the file's materials with their textures, then a plain one for primitives that have none.
/// Returns the set of texture coordinates that each of the file's materials uses.
std::vector<int> add_gltf_materials(const GltfDocument& document, Model& model);

}  // namespace glint
