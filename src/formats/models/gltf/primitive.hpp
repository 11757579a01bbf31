#pragma once

#include "formats/models/gltf/document.hpp"
#include "formats/models/gltf/meshes.hpp"
#include "formats/models/lines.hpp"

namespace glint {

/// Reads only the vertices that the triangles use: primitives often share one long list. Their deformation
/// is added to `deformation`, in which the first of them has the number `first_vertex`.
Mesh read_gltf_primitive(const GltfDocument& document, const GltfPrimitive& primitive,
                         const GltfMaterialNeeds& material, const GltfDeformationNeeds& needs,
                         std::uint32_t first_vertex, Deformation& deformation);

/// Adds the vertices of a primitive of points to `cloud`, in the model's space. Returns whether it is one.
bool add_gltf_points(const GltfDocument& document, const GltfPrimitive& primitive, const Transform& to_model,
                     Mesh& cloud);

/// The same for a primitive that has lines.
void add_gltf_lines(const GltfDocument& document, const GltfPrimitive& primitive, const Transform& to_model,
                    int material, ModelLines& lines);

}  // namespace glint
