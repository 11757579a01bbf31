#pragma once

#include <span>

#include "shapes/mesh.hpp"

namespace glint {

/// Gives normals to the vertices that have none. Triangles of one group join smoothly at any angle, others
/// meet at sharp edges, and those of group 0 stay flat. `groups` has one entry a triangle.
void smooth_by_groups(Mesh& mesh, std::span<const std::uint32_t> groups);

}  // namespace glint
