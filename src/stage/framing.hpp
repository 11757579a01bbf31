#pragma once

#include <span>

#include "scene/named_views.hpp"
#include "scene/scene.hpp"

namespace glint {

/// Sets `look` and `up`. `up_axis` has unit length.
void aim_camera(Camera& camera, View view, Vec3 up_axis);

/// Moves the camera, without turning it, to where the objects just fill the image. Planes do not count.
/// `sweep` is more objects to make room for.
void frame_objects(SceneDescription& scene, std::span<const Object> sweep = {});

/// Like frame_objects, but leaves room for the objects to turn about `axis` through `center`.
void frame_all_round(SceneDescription& scene, std::span<const Object> sweep, Vec3 center, Vec3 axis);

/// How far the objects and `sweep` extend in a unit direction. Minus infinity if there are only planes.
double reach_along(const SceneDescription& scene, std::span<const Object> sweep, Vec3 direction);

/// In the world, and without planes.
Bounds tight_bounds(std::span<const Object> objects);

}  // namespace glint
