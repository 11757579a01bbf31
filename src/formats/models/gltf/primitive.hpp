#pragma once

#include "formats/models/gltf/document.hpp"
#include "formats/models/gltf/meshes.hpp"

namespace glint {

inline bool has_gltf_faces(const tinygltf::Primitive& primitive) {
  return primitive.mode >= TINYGLTF_MODE_TRIANGLES && primitive.mode <= TINYGLTF_MODE_TRIANGLE_FAN &&
         primitive.attributes.contains("POSITION");
}

inline std::string gltf_primitive_place(std::size_t mesh, std::size_t primitive) {
  return fmt::format("/meshes/{}/primitives/{}", mesh, primitive);
}

/// Reads only the vertices that the triangles use: primitives often share one long list. Their deformation
/// is added to `deformation`, in which the first of them has the number `first_vertex`.
Mesh read_gltf_primitive(const GltfDocument& document, const tinygltf::Primitive& primitive,
                         const std::string& place, const GltfMaterialNeeds& material,
                         const GltfDeformationNeeds& needs, std::uint32_t first_vertex,
                         Deformation& deformation);

/// Adds the vertices of a primitive of points to `cloud`, in the model's space. Returns whether it is one.
bool add_gltf_points(const GltfDocument& document, const tinygltf::Primitive& primitive,
                     const std::string& place, const Transform& to_model, Mesh& cloud);

}  // namespace glint
