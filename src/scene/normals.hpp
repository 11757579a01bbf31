#pragma once

#include "shapes/mesh.hpp"

namespace glint {

/// Gives a normal to each vertex that has none, or a zero one: the mean of the faces around its place,
/// weighted by area and angle. Seams are smoothed over. Where faces meet at more than `crease_angle`
/// degrees, copies of the vertex are appended for the further sides; at 180 there are none.
void compute_normals(Mesh& mesh, double crease_angle);

/// A normal from a file as a Mesh wants it: of unit length, or zero if it has no direction.
inline Vec3f unit_normal(Vec3 normal) {
  const Vec3 unit = normalized(normal);
  return is_finite(unit) ? unit.as<float>() : Vec3f{};
}

}  // namespace glint
