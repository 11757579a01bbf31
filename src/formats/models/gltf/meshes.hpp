#pragma once

#include "formats/models/gltf/materials.hpp"
#include "scene/deformation.hpp"

namespace glint {

/// Which parts of a mesh's deformation are worth reading.
struct GltfDeformationNeeds {
  std::vector<double> weights;
  bool weights_change = false;
  std::size_t joints = 0;

  bool needs_target(std::size_t i) const { return weights_change || (i < weights.size() && weights[i] != 0); }
};

struct GltfMeshSize {
  std::size_t triangles = 0;
  std::size_t moves = 0;  ///< Vertices of morph targets.
};

/// Adds at least what read_gltf_mesh would store, without reading it.
void add_gltf_mesh_size(const GltfDocument& document, int mesh, const GltfDeformationNeeds& needs,
                        GltfMeshSize& size);
void require_within_limits(const GltfMeshSize& size, const ModelFile& file);

/// All the mesh's primitives as one, with no unused vertices. Its material_offsets are the file's material
/// indices, or the number of materials for none.
std::pair<Mesh, Deformation> read_gltf_mesh(const GltfDocument& document, int mesh,
                                            const GltfDeformationNeeds& needs,
                                            const std::vector<GltfMaterialNeeds>& materials);

}  // namespace glint
