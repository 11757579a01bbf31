#include "scene/box_mesh.hpp"

namespace glint {

Mesh box_mesh(const Bounds& box) {
  // Corners of Bounds, counter-clockwise from the face's lower left: +x, -x, +y, -y, +z, -z.
  constexpr int faces[6][4] = {{5, 1, 3, 7}, {0, 4, 6, 2}, {6, 7, 3, 2},
                               {0, 1, 5, 4}, {4, 5, 7, 6}, {1, 0, 2, 3}};
  Mesh mesh;
  for (const auto& face : faces) {
    const auto first = static_cast<std::uint32_t>(mesh.positions.size());
    for (const int corner : face) mesh.positions.push_back(box.corner(corner));
    mesh.uvs.insert(mesh.uvs.end(), {{0, 0}, {1, 0}, {1, 1}, {0, 1}});
    mesh.triangles.push_back({first, first + 1, first + 2});
    mesh.triangles.push_back({first, first + 2, first + 3});
  }
  return mesh;
}

std::optional<Bounds> as_box(const Mesh& mesh) {
  if (mesh.positions.size() != 24) return std::nullopt;
  Bounds box;
  for (const Vec3& position : mesh.positions) box.include(position);
  const Mesh plain = box_mesh(box);
  if (plain.positions != mesh.positions || plain.triangles != mesh.triangles) return std::nullopt;
  return box;
}

}  // namespace glint
