#pragma once

#include <span>

#include "scene/object.hpp"

namespace glint {

/// Whether meshes and point clouds show that z is up, and not y: they rest on z = 0, or have a flat base
/// across z.
bool stands_on_z(std::span<const Object> objects);

}  // namespace glint
