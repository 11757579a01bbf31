#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/vector.hpp"

namespace glint {

using Triangle = std::array<std::uint32_t, 3>;

/// Triangles wind counter-clockwise seen from outside. Indices are in range and all numbers finite;
/// triangles of no area are allowed.
struct Mesh {
  std::vector<Vec3> positions;
  std::vector<Triangle> triangles;

  // Each is empty or has one entry a position. A vertex on a seam or crease is stored once for each side.
  std::vector<Vec3f> normals;  ///< Unit length, or zero to use the triangle's own.
  std::vector<Vec2f> uvs;      ///< v runs up the image.
  std::vector<Color> colors;

  /// Empty, or one entry a triangle: what to add to the object's material index.
  std::vector<std::uint32_t> material_offsets;
};

}  // namespace glint
