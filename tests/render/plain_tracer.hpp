#pragma once

#include "scene/scene.hpp"

namespace glint::testing {

/// The colour at the centre of a pixel, by Whitted's algorithm as the manual gives it. It knows a perspective
/// camera, spheres, planes and flat meshes, lights of no size, and Blinn-Phong and Phong materials without
/// textures.
Vec3 plain_pixel(const SceneDescription& scene, int x, int y);

}  // namespace glint::testing
