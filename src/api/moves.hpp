#pragma once

#include "glint/renderer.hpp"
#include "scene/scene.hpp"

namespace glint {

/// Moves the parts and objects of those names, from where they are. Throws Error.
void move_named_objects(const std::map<std::string, plain::Transform>& moves, SceneDescription& scene);

}  // namespace glint
