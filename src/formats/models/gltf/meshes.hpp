#pragma once

#include <vector>

#include "base/transform.hpp"
#include "scene/mesh.hpp"

namespace glint {

class GltfDocument;

/// How a node deforms its mesh.
struct GltfDeformation {
  std::vector<double> morph_weights;
  std::vector<Transform> joints;  ///< From the mesh's space to the world's. Empty without a skin.
};

/// At most how many triangles the mesh has, without reading them.
std::size_t count_gltf_triangles(const GltfDocument& document, int mesh);

/// All the mesh's primitives as one. Its material_offsets are the file's material indices, or the number of
/// materials for none. `uv_sets` gives the texture coordinates that each material uses.
Mesh read_gltf_mesh(const GltfDocument& document, int mesh, const GltfDeformation& deformation,
                    const std::vector<int>& uv_sets);

}  // namespace glint
