#pragma once

#include "formats/models/gltf/node_tree.hpp"

namespace glint {

/// The names and lengths of the file's animations. One that is damaged fails only when it is played.
std::vector<Repertoire::Clip> list_gltf_animations(const GltfDocument& document);

/// Gives the rig the channels of these animations. Throws Error.
void add_gltf_channels(const GltfDocument& document, const std::vector<std::size_t>& animations,
                       const GltfNodeTree& tree, Rig& rig);

}  // namespace glint
