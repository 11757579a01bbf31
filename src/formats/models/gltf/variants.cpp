#include "formats/models/gltf/variants.hpp"

namespace glint {

std::vector<std::string> gltf_variant_names(const GltfDocument& document) {
  const tinygltf::Value& extension = gltf_extension(document->extensions, "KHR_materials_variants");
  std::vector<std::string> names;
  for (const tinygltf::Value& variant : gltf_list(gltf_member(extension, "variants")))
    names.push_back(gltf_text(gltf_member(variant, "name")));
  return names;
}

void choose_gltf_variant(std::size_t variant, tinygltf::Model& content) {
  for (tinygltf::Mesh& mesh : content.meshes) {
    for (tinygltf::Primitive& primitive : mesh.primitives) {
      const tinygltf::Value& extension = gltf_extension(primitive.extensions, "KHR_materials_variants");
      for (const tinygltf::Value& mapping : gltf_list(gltf_member(extension, "mappings"))) {
        if (std::ranges::count(gltf_numbers(gltf_member(mapping, "variants")), static_cast<double>(variant)) >
            0)
          primitive.material = gltf_index(gltf_member(mapping, "material"), primitive.material);
      }
    }
  }
}

}  // namespace glint
