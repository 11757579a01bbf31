#pragma once

#include "formats/models/gltf/accessor.hpp"
#include "formats/models/gltf/document.hpp"
#include "scene/rig.hpp"

namespace glint {

/// The nodes of the file's scene, depth first, as a rig numbers them.
struct GltfNodeTree {
  /// Gives the rig its nodes. Throws Error.
  GltfNodeTree(const GltfDocument& document, Rig& rig);

  std::vector<int> in_file;                        ///< The file's number for each of the rig's nodes.
  std::vector<std::optional<std::size_t>> in_rig;  ///< The reverse, for those that are in the scene.
};

inline std::string gltf_node_place(int index) { return fmt::format("/nodes/{}", index); }

/// The attributes of EXT_mesh_gpu_instancing. A node without them has one instance.
class GltfInstances {
 public:
  GltfInstances(const GltfDocument& document, int node);

  std::size_t size() const { return size_; }
  Transform operator[](std::size_t i) const;

 private:
  std::optional<GltfAccessor> translations_, rotations_, scales_;
  std::size_t size_;
};

}  // namespace glint
