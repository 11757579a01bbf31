#pragma once

#include <map>
#include <optional>

#include "scene/scene.hpp"
#include "shading/texture_table.hpp"

namespace glint {

/// Displaced meshes, which instances share.
struct DisplacementCache {
  /// By the mesh they came from, its first material, and whether it has its own.
  std::map<std::tuple<std::shared_ptr<const Mesh>, int, bool>, std::shared_ptr<const Mesh>> meshes;
  /// By the sphere's centre and radius, and its material.
  std::map<std::pair<std::array<double, 4>, int>, std::shared_ptr<const Mesh>> globes;
};

/// `objects`, whose materials are the scene's, with new meshes for those meshes and spheres whose material
/// displaces them; nothing if no material does.
std::optional<std::vector<Object>> displace_objects(const SceneDescription& scene,
                                                    std::span<const Object> objects,
                                                    const std::vector<TextureRecord>& textures,
                                                    DisplacementCache& cache);

}  // namespace glint
