#pragma once

#include <span>

#include "shapes/mesh.hpp"

namespace glint {

/// Makes a mesh of triangles given as three positions each, in which equal positions are one vertex.
Mesh welded(std::span<const Vec3> corners);

/// Replaces the vertices by those that `sources` lists. The triangles are left for the caller to renumber.
void select_vertices(Mesh& mesh, std::span<const std::uint32_t> sources);

/// Gives `part`, which has the same attributes, the values that `whole` has for the triangles that `sources`
/// lists.
void select_triangle_values(const Mesh& whole, std::span<const std::uint32_t> sources, Mesh& part);

/// A mesh of those triangles and their vertices. It takes time for them alone.
Mesh some_triangles(const Mesh& whole, std::span<const std::uint32_t> triangles);

/// Removes the vertices that no triangle uses, which would widen the bounds.
void drop_unused_vertices(Mesh& mesh);

/// For each vertex, the first one in the same place: the two sides of a seam or crease, and patch borders
/// that differ only by rounding.
std::vector<std::uint32_t> vertex_sites(const Mesh& mesh);

}  // namespace glint
