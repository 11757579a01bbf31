#pragma once

#include <span>

#include "scene/object.hpp"

namespace glint {

/// Whether meshes together have an inside. Vertices in the same place count as one.
struct Closure {
  std::size_t open_edges = 0;  ///< Those of an odd number of triangles.
  Vec3 open_at;                ///< The middle of one.
  bool oriented = true;        ///< Each edge is run as often one way as the other.
};

/// The objects must all be meshes.
Closure closure_of(std::span<const Object> objects);

}  // namespace glint
