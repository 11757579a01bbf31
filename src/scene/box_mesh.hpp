#pragma once

#include "base/transform.hpp"
#include "shapes/mesh.hpp"

namespace glint {

/// Two triangles a face, in the order +x, -x, +y, -y, +z, -z. Each face shows the whole of a texture, upright
/// on the four sides.
Mesh box_mesh(const Bounds& box);

/// The box, if the mesh has the very triangles of box_mesh.
std::optional<Bounds> as_box(const Mesh& mesh);

}  // namespace glint
