#pragma once

#include <span>

#include "scene/object.hpp"
#include "scene/up_habit.hpp"

namespace glint {

/// Whether meshes and point clouds show that z is up, and not y: they rest on z = 0, have a flat base
/// across z, or are a survey of land. Only plain signs overrule the habit of the program that wrote them.
bool stands_on_z(std::span<const Object> objects, UpHabit habit);

}  // namespace glint
