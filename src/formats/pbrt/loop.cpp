#include <unordered_map>

#include "base/stop.hpp"
#include "formats/pbrt/shapes.hpp"
#include "scene/normals.hpp"

// Loop, "Smooth Subdivision Surfaces Based on Triangles", 1987, with Warren's weights, as pbrt has it.
namespace glint::pbrt {
namespace {

struct LoopEdge {
  std::uint32_t from, to, faces = 0;
  Vec3 opposite;  ///< The sum of its faces' third corners.
};

/// `sides` gets each triangle's three, as indices.
std::vector<LoopEdge> edges_of(const Mesh& mesh, std::vector<Triangle>& sides) {
  std::vector<LoopEdge> edges;
  std::unordered_map<std::uint64_t, std::uint32_t> known(2 * mesh.triangles.size());
  sides.resize(mesh.triangles.size());
  for (std::size_t face = 0; face < sides.size(); ++face) {
    const Triangle& corners = mesh.triangles[face];
    for (int i = 0; i < 3; ++i) {
      const auto [from, to] = std::minmax(corners[i], corners[(i + 1) % 3]);
      const auto [entry, is_new] = known.try_emplace(std::uint64_t{from} << 32 | to, edges.size());
      if (is_new) edges.push_back({from, to});
      LoopEdge& edge = edges[sides[face][i] = entry->second];
      ++edge.faces;
      edge.opposite += mesh.positions[corners[(i + 2) % 3]];
    }
  }
  return edges;
}

/// Moves each towards its neighbours: by one step, or to its limit.
std::vector<Vec3> relaxed(const std::vector<Vec3>& points, const std::vector<LoopEdge>& edges,
                          bool to_limit) {
  struct Ring {
    Vec3 all, on_rim;
    int count = 0, rim_count = 0;
  };
  std::vector<Ring> rings(points.size());
  for (const LoopEdge& edge : edges) {
    for (const auto& [own, other] : {std::pair{edge.from, edge.to}, {edge.to, edge.from}}) {
      Ring& ring = rings[own];
      ring.all += points[other];
      ++ring.count;
      if (edge.faces == 2) continue;
      ring.on_rim += points[other];
      ++ring.rim_count;
    }
  }
  std::vector<Vec3> moved = points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto& [all, on_rim, count, rim_count] = rings[i];
    if (rim_count == 2) {
      moved[i] += (on_rim - points[i] * 2) * (to_limit ? 1.0 / 5 : 1.0 / 8);
    } else if (rim_count == 0 && count > 0) {
      const double weight = count == 3 ? 3.0 / 16 : 3.0 / (8 * count);
      moved[i] += (all - points[i] * count) * (to_limit ? 1 / (count + 3 / (8 * weight)) : weight);
    }
  }
  return moved;
}

}  // namespace

Mesh loop_subdivided(Mesh mesh, int levels) {
  std::vector<Triangle> sides;
  for (int level = 0; level < levels; ++level) {
    stop_if_asked();
    const std::vector<LoopEdge> edges = edges_of(mesh, sides);
    Mesh finer{.positions = relaxed(mesh.positions, edges, false)};
    const auto first = static_cast<std::uint32_t>(finer.positions.size());
    for (const LoopEdge& edge : edges) {
      const Vec3 ends = mesh.positions[edge.from] + mesh.positions[edge.to];
      finer.positions.push_back(edge.faces == 2 ? (ends * 3 + edge.opposite) / 8 : ends / 2);
    }
    for (std::size_t face = 0; face < sides.size(); ++face) {
      const auto [a, b, c] = mesh.triangles[face];
      const std::uint32_t ab = first + sides[face][0], bc = first + sides[face][1],
                          ca = first + sides[face][2];
      finer.triangles.insert(finer.triangles.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}});
    }
    mesh = std::move(finer);
  }
  Mesh limit{.positions = relaxed(mesh.positions, edges_of(mesh, sides), true),
             .triangles = std::move(mesh.triangles)};
  compute_normals(limit, 180);
  return limit;
}

}  // namespace glint::pbrt
