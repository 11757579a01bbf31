#pragma once

#include "scene/scene.hpp"

namespace glint {

/// Replaces the lights with a neutral key, fill and rim light, placed around the camera's line of sight.
void add_studio_lights(SceneDescription& scene);

/// The ambient light that goes with them.
inline constexpr Color studio_ambient = Color::all(0.15F);

/// Occlusion at the scale of the objects. Nothing if the scene has too few samples to make it smooth.
std::optional<AmbientOcclusion> studio_occlusion(const SceneDescription& scene);

/// A plain grey backdrop, for a camera that looks along `look`.
Environment studio_backdrop(Vec3 up_axis, Vec3 look);

}  // namespace glint
