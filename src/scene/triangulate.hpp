#pragma once

#include <span>

#include "shapes/mesh.hpp"

namespace glint {

/// Appends the n - 2 triangles of a polygon whose n corners are indices into `positions`. They wind as it
/// does. It may be concave, not quite flat, and reach its holes by doubled edges. One that crosses itself
/// has no right answer, and gets some triangles in about linear time.
void triangulate(std::span<const Vec3> positions, std::span<const std::uint32_t> polygon,
                 std::vector<Triangle>& triangles);

/// The same for a polygon of all the `corners`, in order.
void triangulate(std::span<const Vec3> corners, std::vector<Triangle>& triangles);

}  // namespace glint
