#pragma once

#include "formats/models/classic_material.hpp"
#include "formats/models/model_images.hpp"
#include "formats/models/nodes/corner_mesh.hpp"
#include "formats/models/nodes/rig_builder.hpp"

namespace glint {

/// What the readers of FBX, Collada and 3DS fill in: a tree of nodes, and the meshes that hang on it.
struct NodeModel {
  struct Use {
    std::string name;
    PartRef part;
    std::size_t node = 0;  ///< It has one weight for each morph target of the mesh.
    std::size_t mesh = 0;
    std::vector<std::uint32_t> materials;  ///< For each slot of the mesh, and at least one.
    std::vector<Rig::Joint> joints;        ///< Of a skin. The last carries the points that have no other.
  };

  explicit NodeModel(const ModelFile& source) : file(source), nodes(source), images(source) {}

  /// Poses the meshes, or leaves that to the model's rig if an animation plays. Throws Error.
  Model finish();

  const ModelFile& file;
  RigBuilder nodes;
  ModelImages images;
  std::vector<CornerMesh> meshes;
  std::vector<ClassicMaterial> materials;
  std::vector<Use> uses;
};

}  // namespace glint
