#pragma once

#include <memory>

#include "scene/scene.hpp"

namespace glint {

class GeometryCache;

/// Lets the frames of an animation share the BVHs of whatever does not move. `rest` is the scene as it was
/// loaded, so that a frame's pixels do not depend on which other frames are rendered. For one thread's use.
std::shared_ptr<GeometryCache> make_geometry_cache(const SceneDescription& rest);

/// Readies the cache for another view of its scene. Render space follows the camera, so only textures and the
/// trees of instanced meshes can stay.
void change_view(GeometryCache& cache, const SceneDescription& rest);

}  // namespace glint
