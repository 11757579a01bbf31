#pragma once

#include "scene/fillings.hpp"
#include "shading/scene_tables.hpp"

namespace glint {

namespace volumes {
class Matter;
}

/// Those of the last frame, which the next may use again.
using MatterCache = std::vector<std::shared_ptr<const volumes::Matter>>;

/// Sets the volumes of tables that have their space, textures and materials. Throws Error.
void prepare_volumes(const SceneDescription& scene, std::span<const Filling> fillings, double frame,
                     MatterCache& cache, SceneTables& tables);

}  // namespace glint
