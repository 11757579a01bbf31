#pragma once

#include <span>

#include "scene/object.hpp"

namespace glint {

struct MeshToCut {
  Object* object;
  double level;
};

/// Gives each object a new mesh, without what lies above its level along the unit vector `up` of the world,
/// and with the cut capped. A solid may be spread over several of them.
void cut_meshes(std::span<const MeshToCut> meshes, const Vec3& up);

}  // namespace glint
