#include "formats/models/smoothing_groups.hpp"

#include <numeric>

#include "scene/normals.hpp"
#include "scene/weld.hpp"

namespace glint {

void smooth_by_groups(Mesh& mesh, std::span<const std::uint32_t> groups) {
  if (std::equal(groups.begin() + 1, groups.end(), groups.begin())) {
    if (groups[0] != 0) compute_normals(mesh, 180);
    return;
  }
  mesh.normals.resize(mesh.positions.size());
  if (std::ranges::count(mesh.normals, Vec3f{}) == 0) return;
  std::vector<std::uint32_t> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::uint32_t triangle) { return groups[triangle]; });

  // Each group gets its own copies of its vertices, and is smoothed as a mesh of its own.
  std::vector<std::uint32_t> sources, latest_copy(mesh.positions.size());  // One more than the copy's index.
  std::vector<Vec3f> normals;
  for (auto next = order.begin(); next != order.end();) {
    const std::uint32_t group = groups[*next];
    const auto first = static_cast<std::uint32_t>(sources.size());
    Mesh part;
    for (; next != order.end() && groups[*next] == group; ++next) {
      Triangle& own = part.triangles.emplace_back();
      for (std::size_t corner = 0; corner < 3; ++corner) {
        std::uint32_t& vertex = mesh.triangles[*next][corner];
        if (latest_copy[vertex] <= first) {
          sources.push_back(vertex);
          latest_copy[vertex] = static_cast<std::uint32_t>(sources.size());
          part.positions.push_back(mesh.positions[vertex]);
          part.normals.push_back(mesh.normals[vertex]);
        }
        vertex = latest_copy[vertex] - 1;
        own[corner] = vertex - first;
      }
    }
    if (group != 0) compute_normals(part, 180);
    normals.insert(normals.end(), part.normals.begin(), part.normals.end());
  }
  select_vertices(mesh, sources);
  mesh.normals = std::move(normals);
}

}  // namespace glint
