#pragma once

#include "scene/scene.hpp"

namespace glint {

/// A lamp for the room that the camera sees, if that would be dark: the scene has only distant lights, and
/// they reach little of what is in view.
std::optional<Light> indoor_lamp(const SceneDescription& scene);

}  // namespace glint
