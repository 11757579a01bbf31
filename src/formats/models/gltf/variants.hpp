#pragma once

#include "formats/models/gltf/document.hpp"

// KHR_materials_variants.
namespace glint {

std::vector<std::string> gltf_variant_names(const GltfDocument& document);

/// Gives each primitive of `content` the material that it has in this variant.
void choose_gltf_variant(std::size_t variant, tinygltf::Model& content);

}  // namespace glint
