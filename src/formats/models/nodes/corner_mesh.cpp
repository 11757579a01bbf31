#include "formats/models/nodes/corner_mesh.hpp"

#include <cstring>

#include "base/fail.hpp"
#include "scene/first_equal.hpp"
#include "scene/normals.hpp"

namespace glint {
namespace {

/// Turns `firsts` into the first index that agreed before, and also does in `values`.
template <typename T>
void tell_apart_by(const std::vector<T>& values, std::vector<std::uint32_t>& firsts) {
  if (values.empty()) return;
  firsts = first_equal(firsts.size(), [&](std::size_t i) {
    std::array<std::uint32_t, 4> key{firsts[i]};
    std::memcpy(&key[1], &values[i], sizeof values[i]);
    return key;
  });
}

/// The mean direction of the faces at each of the vertices that `owners` lists.
std::vector<Vec3> fan_normals(const Mesh& mesh, const std::vector<Vec3>& positions,
                              const std::vector<std::uint32_t>& owners) {
  std::vector<Vec3> normals(positions.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    const Vec3 normal = cross(positions[b] - positions[a], positions[c] - positions[a]);
    for (const std::uint32_t vertex : {a, b, c}) normals[owners[vertex]] += normal;
  }
  for (Vec3& normal : normals) normal = unit_normal(normal).as<double>();
  return normals;
}

/// Exporters leave a target's normals out or write zeros, so they turn as the faces around them do.
std::vector<std::vector<Deformation::Move>> vertex_moves(const CornerMesh& source,
                                                         const CornerMeshNeeds& needs, const Mesh& mesh,
                                                         const std::vector<std::uint32_t>& points) {
  std::vector<std::vector<Deformation::Move>> targets(needs.targets.size());
  if (std::ranges::count(needs.targets, true) == 0) return targets;
  std::vector<std::uint32_t> owners = points;
  tell_apart_by(mesh.normals.empty() ? std::vector<Vec3f>(points.size()) : mesh.normals, owners);
  const std::vector<Vec3> before = fan_normals(mesh, mesh.positions, owners);
  for (std::size_t target = 0; target < targets.size(); ++target) {
    if (!needs.targets[target]) continue;
    std::vector<Vec3f> steps(source.points.size());
    for (const Deformation::Move& move : source.deformation.targets[target])
      steps[move.vertex] = move.position;
    std::vector<Vec3> moved = mesh.positions;
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] += steps[points[i]].as<double>();
    const std::vector<Vec3> after = fan_normals(mesh, moved, owners);
    for (std::uint32_t i = 0; i < moved.size(); ++i) {
      const Vec3f turn = (after[owners[i]] - before[owners[i]]).as<float>();
      if (steps[points[i]] != Vec3f{} || turn != Vec3f{})
        targets[target].push_back({i, steps[points[i]], turn});
    }
  }
  return targets;
}

std::vector<Deformation::Influence> vertex_influences(std::vector<Deformation::Influence> of_points,
                                                      std::uint32_t spare_joint,
                                                      const std::vector<std::uint32_t>& points) {
  std::erase_if(of_points, [](const Deformation::Influence& each) { return each.weight <= 0; });
  std::ranges::stable_sort(of_points, {}, &Deformation::Influence::vertex);
  std::vector<Deformation::Influence> influences;
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    const auto first = std::ranges::lower_bound(of_points, points[i], {}, &Deformation::Influence::vertex);
    const auto last = std::ranges::upper_bound(of_points, points[i], {}, &Deformation::Influence::vertex);
    for (auto each = first; each != last; ++each) influences.push_back({i, each->joint, each->weight});
    if (first == last) influences.push_back({i, spare_joint, 1});
  }
  return influences;
}

}  // namespace

std::pair<Mesh, Deformation> joined_mesh(const CornerMesh& source, const CornerMeshNeeds& needs,
                                         const ModelFile& file) {
  Polygons faces = source.faces;
  for (std::uint32_t& slot : faces.materials) slot = needs.materials[slot];
  faces.corners =
      first_equal(faces.corners.size(), [&](std::size_t i) { return std::array{faces.corners[i]}; });
  tell_apart_by(source.normals, faces.corners);
  tell_apart_by(source.colors, faces.corners);
  for (const std::vector<Vec2f>& uvs : source.uv_sets) tell_apart_by(uvs, faces.corners);

  Mesh mesh;
  std::vector<std::uint32_t> points;
  mesh.more_uvs.resize(std::max<std::size_t>(source.uv_sets.size(), 1) - 1);
  for (const std::uint32_t corner : number_distinct(faces.corners)) {
    points.push_back(source.faces.corners[corner]);
    mesh.positions.push_back(source.points[points.back()]);
    if (!is_valid_position(mesh.positions.back()))
      fail("{}: mesh {}: {}", file.name(), quoted_word(needs.name), invalid_position);
    if (!source.normals.empty()) mesh.normals.push_back(source.normals[corner]);
    if (!source.colors.empty()) mesh.colors.push_back(source.colors[corner]);
    for (std::size_t set = 0; set < source.uv_sets.size(); ++set)
      (set == 0 ? mesh.uvs : mesh.more_uvs[set - 1]).push_back(source.uv_sets[set][corner]);
  }
  // A layer of colours that was never painted is black.
  if (std::ranges::count(mesh.colors, Color{}) == std::ssize(mesh.colors)) mesh.colors.clear();
  decode_vertex_colors(mesh.colors);
  set_faces(mesh, faces, file);
  const bool deforms = needs.spare_joint || !needs.targets.empty();
  const std::vector<Triangle> uncreased = deforms ? mesh.triangles : std::vector<Triangle>();
  if (file.options.compute_normals) compute_normals(mesh, file.options.crease_angle);
  points.resize(mesh.positions.size());
  for (std::size_t i = 0; i < 3 * uncreased.size(); ++i)
    points[mesh.triangles[i / 3][i % 3]] = points[uncreased[i / 3][i % 3]];

  Deformation deformation{vertex_moves(source, needs, mesh, points)};
  if (needs.spare_joint)
    deformation.influences = vertex_influences(source.deformation.influences, *needs.spare_joint, points);
  return {std::move(mesh), std::move(deformation)};
}

}  // namespace glint
