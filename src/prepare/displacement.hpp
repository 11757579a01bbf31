#pragma once

#include <map>
#include <optional>

#include "scene/scene.hpp"
#include "shading/texture_table.hpp"

namespace glint {

/// Displaced meshes by the mesh they came from, its first material, and whether it has its own.
using DisplacementCache =
    std::map<std::tuple<std::shared_ptr<const Mesh>, int, bool>, std::shared_ptr<const Mesh>>;

/// The scene's objects with new meshes for those meshes and spheres whose material displaces them; nothing if
/// no material does.
std::optional<std::vector<Object>> displace_objects(const SceneDescription& scene,
                                                    const std::vector<TextureRecord>& textures,
                                                    DisplacementCache& cache);

}  // namespace glint
