#pragma once

#include "formats/models/fbx/geometry.hpp"
#include "formats/models/nodes/node_model.hpp"

namespace glint::fbx {

/// Adds the materials that nodes use to a model, each once.
class Materials {
 public:
  Materials(const Document& document, NodeModel& model);

  /// The index in the model for each slot of the geometry. Throws Error.
  std::vector<std::uint32_t> of(const Entity& node, const Geometry& geometry);

 private:
  /// All on which a face's look depends.
  struct Look {
    const Entity* material = nullptr;
    std::array<const Entity*, texture_layers.size()> textures{};
    std::vector<std::string_view> uv_names;
    bool single_sided = false;

    bool operator<(const Look& other) const {
      return std::tie(material, textures, uv_names, single_sided) <
             std::tie(other.material, other.textures, other.uv_names, other.single_sided);
    }
  };

  ClassicMaterial read(const Look& look);
  ClassicMap read_map(const Entity& texture, const Look& look);

  const Document& document_;
  NodeModel& model_;
  std::map<Look, std::uint32_t> indices_;
  std::map<std::string_view, const Record*> contents_;  ///< Of embedded images, by file name.
};

}  // namespace glint::fbx
