#include "scene/weld.hpp"

#include "base/huge_pages.hpp"
#include "scene/first_equal.hpp"

namespace glint {
namespace {

std::array<std::uint64_t, 3> position_bits(Vec3 p) {
  return std::bit_cast<std::array<std::uint64_t, 3>>(
      std::array{p.x() + 0, p.y() + 0, p.z() + 0});  // The sum turns -0 into 0.
}

/// The median of some triangles' shortest edges. Unlike the bounds, it ignores a huge floor.
double typical_edge(const Mesh& mesh) {
  std::vector<double> edges;
  const std::size_t step = mesh.triangles.size() / 1024 + 1;
  for (std::size_t i = 0; i < mesh.triangles.size(); i += step) {
    const auto at = [&](std::size_t corner) { return mesh.positions[mesh.triangles[i][corner]]; };
    const double edge = std::min({length(at(1) - at(0)), length(at(2) - at(1)), length(at(0) - at(2))});
    if (edge > 0) edges.push_back(edge);
  }
  if (edges.empty()) return 0;
  std::sort(edges.begin(), edges.end());
  return edges[edges.size() / 2];
}

/// An empty list stays so.
template <typename T>
std::vector<T> selected_values(const std::vector<T>& values, std::span<const std::uint32_t> sources) {
  std::vector<T> selected;
  if (values.empty()) return selected;
  reserve_on_huge_pages(selected, sources.size());
  for (const std::uint32_t source : sources) selected.push_back(values[source]);
  return selected;
}

}  // namespace

Mesh welded(std::span<const Vec3> corners) {
  auto vertices = first_equal(corners.size(), [&](std::size_t i) { return position_bits(corners[i]); });
  const std::vector<std::uint32_t> distinct = number_distinct(vertices);
  Mesh mesh;
  reserve_on_huge_pages(mesh.positions, distinct.size());
  for (const std::uint32_t corner : distinct) mesh.positions.push_back(corners[corner]);
  reserve_on_huge_pages(mesh.triangles, corners.size() / 3);
  for (std::size_t i = 0; i + 2 < corners.size(); i += 3) {
    mesh.triangles.push_back({vertices[i], vertices[i + 1], vertices[i + 2]});
  }
  return mesh;
}

void select_vertices(Mesh& mesh, std::span<const std::uint32_t> sources) {
  const auto select = [&](auto& values) { values = selected_values(values, sources); };
  select(mesh.positions);
  select(mesh.normals);
  for_each_surface_list(mesh, select);
}

void select_triangle_values(const Mesh& whole, std::span<const std::uint32_t> sources, Mesh& part) {
  part.material_offsets = selected_values(whole.material_offsets, sources);
  part.cad_faces = selected_values(whole.cad_faces, sources);
  for (std::size_t i = 0; i < whole.attributes.size(); ++i) {
    if (whole.attributes[i].per_face)
      part.attributes[i].values = selected_values(whole.attributes[i].values, sources);
  }
}

Mesh some_triangles(const Mesh& whole, std::span<const std::uint32_t> triangles) {
  std::vector<std::uint32_t> used;
  for (const std::uint32_t i : triangles)
    used.insert(used.end(), whole.triangles[i].begin(), whole.triangles[i].end());
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  Mesh part{.positions = selected_values(whole.positions, used),
            .triangles = selected_values(whole.triangles, triangles),
            .normals = selected_values(whole.normals, used),
            .uvs = selected_values(whole.uvs, used),
            .colors = selected_values(whole.colors, used),
            .alphas = selected_values(whole.alphas, used),
            .tangents = selected_values(whole.tangents, used)};
  for (const std::vector<Vec2f>& uvs : whole.more_uvs) part.more_uvs.push_back(selected_values(uvs, used));
  for (const auto& [name, per_face, values] : whole.attributes)
    part.attributes.push_back(
        {name, per_face, per_face ? std::vector<Color>() : selected_values(values, used)});
  select_triangle_values(whole, triangles, part);
  for (Triangle& triangle : part.triangles) {
    for (std::uint32_t& vertex : triangle) vertex = std::ranges::lower_bound(used, vertex) - used.begin();
  }
  return part;
}

void drop_unused_vertices(Mesh& mesh) {
  std::vector<std::uint8_t> used(mesh.positions.size());
  for (const Triangle& triangle : mesh.triangles) {
    for (const std::uint32_t vertex : triangle) used[vertex] = 1;
  }
  if (std::find(used.begin(), used.end(), 0) == used.end()) return;
  std::vector<std::uint32_t> kept;
  std::vector<std::uint32_t> new_index(used.size());
  for (std::uint32_t i = 0; i < used.size(); ++i) {
    new_index[i] = static_cast<std::uint32_t>(kept.size());
    if (used[i] != 0) kept.push_back(i);
  }
  select_vertices(mesh, kept);
  for (Triangle& triangle : mesh.triangles) {
    for (std::uint32_t& vertex : triangle) vertex = new_index[vertex];
  }
}

std::vector<std::uint32_t> vertex_sites(const Mesh& mesh) {
  // A double near 1.5 * 2^52 cells has a last bit of one cell, so adding it rounds to a grid.
  const double cell = typical_edge(mesh) / 1024;
  const Vec3 rounder = Vec3::all(cell > 0 ? std::ldexp(1.5, 52 + std::ilogb(cell)) : 0);
  return first_equal(mesh.positions.size(),
                     [&](std::size_t i) { return position_bits(mesh.positions[i] + rounder); });
}

}  // namespace glint
