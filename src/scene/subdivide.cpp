#include "scene/subdivide.hpp"

#include <utility>

#include "scene/first_equal.hpp"
#include "scene/normals.hpp"
#include "scene/weld.hpp"

namespace glint {
namespace {

constexpr double undisplaced_crease_angle = 40;

void split_in_four(Mesh& mesh) {
  const auto ends_of = [&](std::size_t edge) {
    const std::uint32_t a = mesh.triangles[edge / 3][edge % 3];
    const std::uint32_t b = mesh.triangles[edge / 3][(edge + 1) % 3];
    return std::array{std::min(a, b), std::max(a, b)};
  };
  std::vector<std::uint32_t> middles = first_equal(3 * mesh.triangles.size(), ends_of);
  const std::vector<std::uint32_t> edges = number_distinct(middles);
  const auto old_count = static_cast<std::uint32_t>(mesh.positions.size());

  const auto add_middles = [&](auto& values, auto middle_of) {
    if (values.empty()) return;
    values.reserve(old_count + edges.size());
    for (const std::uint32_t edge : edges) {
      const auto [a, b] = ends_of(edge);
      values.push_back(middle_of(values[a], values[b]));
    }
  };
  const auto mean = [](auto a, auto b) { return a / 2 + b / 2; };
  add_middles(mesh.positions, mean);
  add_middles(mesh.normals, mean);  // Left short, so that the next split interpolates as shading does.
  add_middles(mesh.colors, mean);
  add_middles(mesh.alphas, mean);
  const auto mean_uv = [&](Vec2f a, Vec2f b) { return Vec2f{mean(a.x, b.x), mean(a.y, b.y)}; };
  add_middles(mesh.uvs, mean_uv);
  for (std::vector<Vec2f>& uvs : mesh.more_uvs) add_middles(uvs, mean_uv);
  mesh.tangents.clear();

  std::vector<Triangle> quarters;
  quarters.reserve(4 * mesh.triangles.size());
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const auto [a, b, c] = mesh.triangles[i];
    const std::uint32_t ab = old_count + middles[3 * i];
    const std::uint32_t bc = old_count + middles[3 * i + 1];
    const std::uint32_t ca = old_count + middles[3 * i + 2];
    quarters.insert(quarters.end(), {{a, ab, ca}, {ab, b, bc}, {ca, bc, c}, {ab, bc, ca}});
  }
  mesh.triangles = std::move(quarters);

  const auto quadruple = []<typename T>(std::vector<T>& values) {
    std::vector<T> more(4 * values.size());
    for (std::size_t i = 0; i < more.size(); ++i) more[i] = values[i / 4];
    values = std::move(more);
  };
  quadruple(mesh.material_offsets);
  for (MeshAttribute& attribute : mesh.attributes)
    attribute.per_face ? quadruple(attribute.values) : add_middles(attribute.values, mean);
}

std::vector<float> vertex_heights(const Mesh& mesh, const HeightFunction& height_of) {
  constexpr std::size_t batch = 4096;
  std::vector<std::uint32_t> offsets(mesh.positions.size());
  for (std::size_t i = 0; i < mesh.material_offsets.size(); ++i) {
    for (const std::uint32_t vertex : mesh.triangles[i]) offsets[vertex] = mesh.material_offsets[i];
  }
  const std::vector<Vec2f> no_uvs(batch);
  std::vector<float> heights(mesh.positions.size());
  parallel_chunks(heights.size(), batch, [&](std::size_t begin, std::size_t end) {
    const std::size_t count = end - begin;
    height_of({&mesh.positions[begin], count}, {mesh.uvs.empty() ? no_uvs.data() : &mesh.uvs[begin], count},
              {&offsets[begin], count}, {&heights[begin], count});
  });
  return heights;
}

/// Moves the vertices at each site by their mean height along their mean normal.
void move_sites(Mesh& mesh, const std::vector<float>& heights) {
  struct Sums {
    Vec3f normal;
    float count = 0;
    double height = 0;
  };
  const std::vector<std::uint32_t> sites = vertex_sites(mesh);
  std::vector<Sums> sums(sites.size());
  for (std::size_t i = 0; i < sites.size(); ++i) {
    if (mesh.normals[i] == Vec3f{} || !std::isfinite(heights[i])) continue;
    Sums& sum = sums[sites[i]];
    sum = {sum.normal + mesh.normals[i], sum.count + 1, sum.height + heights[i]};
  }
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const Sums& sum = sums[sites[i]];
    if (sum.count > 0) mesh.positions[i] += normalized(sum.normal.as<double>()) * (sum.height / sum.count);
  }
}

/// The normals that the triangles alone give, with no creases.
std::vector<Vec3f> facet_normals(Mesh& mesh) {
  std::vector<Vec3f> kept = std::exchange(mesh.normals, {});
  compute_normals(mesh, 180);
  return std::exchange(mesh.normals, std::move(kept));
}

}  // namespace

Mesh displaced(const Mesh& mesh, int subdivisions, const HeightFunction& height_of) {
  if (mesh.triangles.empty()) return mesh;
  Mesh result = mesh;
  result.groups = {};
  result.cad_faces = {};
  compute_normals(result, undisplaced_crease_angle);
  for (int i = 0; i < subdivisions; ++i) split_in_four(result);
  for (Vec3f& normal : result.normals) normal = normalized(normal);

  const std::vector<Vec3f> before = facet_normals(result);
  move_sites(result, vertex_heights(result, height_of));
  const std::vector<Vec3f> after = facet_normals(result);
  // The new triangles' own normals would show the coarse mesh's facets and lose its creases. So the old
  // normals change by as much as the triangles' did.
  for (std::size_t i = 0; i < before.size(); ++i) {
    Vec3f& normal = result.normals[i];
    normal = normalized(normal + (after[i] - before[i]) * (dot(normal, before[i]) < 0 ? -1.0F : 1.0F));
  }
  return result;
}

}  // namespace glint
