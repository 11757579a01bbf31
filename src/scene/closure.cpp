#include "scene/closure.hpp"

#include "scene/weld.hpp"

namespace glint {

Closure closure_of(std::span<const Object> objects) {
  Mesh whole;
  for (const Object& object : objects) {
    const Mesh& mesh = *std::get<MeshShape>(object.shape).mesh;
    const auto first = static_cast<std::uint32_t>(whole.positions.size());
    const int turn = object.transform->determinant() < 0 ? 1 : 0;
    for (const Vec3& position : mesh.positions) whole.positions.push_back(object.transform->point(position));
    for (const Triangle& corners : mesh.triangles)
      whole.triangles.push_back({first + corners[0], first + corners[1 + turn], first + corners[2 - turn]});
  }
  if (whole.triangles.empty()) return {};
  const std::vector<std::uint32_t> sites = vertex_sites(whole);
  std::vector<std::uint64_t> edges;  // The lower end, the higher, and one bit for the direction.
  edges.reserve(3 * whole.triangles.size());
  for (const Triangle& corners : whole.triangles) {
    for (int k = 0; k < 3; ++k) {
      const std::uint64_t a = sites[corners[k]], b = sites[corners[(k + 1) % 3]];
      if (a != b) edges.push_back(std::min(a, b) << 32 | std::max(a, b) << 1 | (a < b ? 1 : 0));
    }
  }
  std::sort(edges.begin(), edges.end());

  Closure closure;
  for (std::size_t i = 0; i < edges.size();) {
    const std::uint64_t edge = edges[i] >> 1;
    int balance = 0;
    for (; i < edges.size() && edges[i] >> 1 == edge; ++i) balance += (edges[i] & 1) != 0 ? 1 : -1;
    closure.oriented = closure.oriented && balance == 0;
    if (balance % 2 != 0 && closure.open_edges++ == 0)
      closure.open_at = (whole.positions[edge >> 31] + whole.positions[edge & 0x7FFFFFFF]) / 2;
  }
  return closure;
}

}  // namespace glint
