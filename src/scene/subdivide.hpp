#pragma once

#include <functional>
#include <span>

#include "shapes/mesh.hpp"

namespace glint {

/// Fills `heights` for a batch of vertices. All four spans have one length: what the mesh lacks is zero.
/// It is called from several threads at once.
using HeightFunction =
    std::function<void(std::span<const Vec3> positions, std::span<const Vec2f> uvs,
                       std::span<const std::uint32_t> material_offsets, std::span<float> heights)>;

/// Splits each triangle in four `subdivisions` times, then moves each vertex along its normal by its
/// height. Vertices in one place move as one, so seams and creases stay closed. The result has normals.
Mesh displaced(const Mesh& mesh, int subdivisions, const HeightFunction& height_of);

}  // namespace glint
