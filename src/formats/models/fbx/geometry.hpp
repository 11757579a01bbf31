#pragma once

#include "formats/models/fbx/takes.hpp"
#include "formats/models/nodes/corner_mesh.hpp"

namespace glint::fbx {

/// FBX 6 gives textures to faces, in layers of these names, and not to these properties of materials.
inline constexpr std::array<std::pair<std::string_view, std::string_view>, 6> texture_layers{
    {{"LayerElementTexture", "DiffuseColor"},
     {"LayerElementEmissiveTextures", "EmissiveColor"},
     {"LayerElementSpecularTextures", "SpecularColor"},
     {"LayerElementTransparentTextures", "TransparentColor"},
     {"LayerElementNormalMapTextures", "NormalMap"},
     {"LayerElementBumpTextures", "Bump"}}};

/// A blend shape: morph targets that take over from each other as one percentage rises.
struct Blend {
  Moving percent;
  std::vector<double> full_at;  ///< The percentage of each target, rising from above 0.

  void add_weights(double seconds, std::vector<double>& weights) const;
};

struct Geometry {
  /// Which of a node's materials a face has, and which of its textures in each of texture_layers.
  using Slot = std::array<std::uint32_t, 1 + texture_layers.size()>;

  std::vector<Slot> slots;
  std::vector<std::string_view> uv_names;
  std::vector<Blend> blends;
  std::vector<const Entity*> clusters;  ///< One for each joint of its skin.
};

/// Fills `mesh`, and returns what its nodes need to know. `node` is one of them. Throws Error.
Geometry read_geometry(const Document& document, const Takes& takes, const Entity& source, const Entity& node,
                       CornerMesh& mesh);

}  // namespace glint::fbx
