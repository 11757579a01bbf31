#pragma once

#include "bvh/geometry.hpp"

namespace glint {

/// How many ids the placement takes.
std::uint32_t primitive_count(const Placement& placement);

/// The tree over the geometry's placements. Planes and triangles of no area are left out.
Tree build_primitive_tree(const Geometry& geometry);

}  // namespace glint
