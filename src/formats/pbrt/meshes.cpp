#include "base/fail.hpp"
#include "base/huge_pages.hpp"
#include "formats/gzip.hpp"
#include "formats/pbrt/parser.hpp"
#include "formats/pbrt/shapes.hpp"
#include "scene/normals.hpp"
#include "scene/weld.hpp"

namespace glint::pbrt {
namespace {

Vec3 triple_at(const Parameter& list, std::size_t index) {
  const double* first = &list.numbers[3 * index];
  return {first[0], first[1], first[2]};
}

/// Null unless it has `width` numbers for each vertex.
const Parameter* vertex_list(Context& context, const Parameter* list, std::size_t width, const Mesh& mesh) {
  if (list == nullptr || list->numbers.size() == width * mesh.positions.size()) return list;
  context.warn(list->place, fmt::format("{} is left out, as it has not one value for each point",
                                        quoted_word(list->name)));
  return nullptr;
}

Mesh vertices_of(Context& context, const Statement& shape) {
  const Parameter& points = shape.require("P", type::triple);
  if (points.numbers.size() % 3 != 0) points.fail("needs three numbers for each point");
  const std::size_t count = points.numbers.size() / 3;
  Mesh mesh;
  reserve_on_huge_pages(mesh.positions, count);
  for (std::size_t i = 0; i < count; ++i) mesh.positions.push_back(triple_at(points, i));
  if (const Parameter* normals = vertex_list(context, shape.find("N", type::triple), 3, mesh)) {
    resize_on_huge_pages(mesh.normals, count);
    for (std::size_t i = 0; i < count; ++i) mesh.normals[i] = unit_normal(triple_at(*normals, i));
  }
  const Parameter* named = shape.find("uv", type::pair | type::real);
  if (named == nullptr) named = shape.find("st", type::pair | type::real);
  if (const Parameter* uvs = vertex_list(context, named, 2, mesh)) {
    resize_on_huge_pages(mesh.uvs, count);
    for (std::size_t i = 0; i < count; ++i)
      mesh.uvs[i] = {tamed(uvs->numbers[2 * i]), tamed(uvs->numbers[2 * i + 1])};
  }
  shape.ignore({"faceIndices"});
  return mesh;
}

/// The indices of a lone face may be left out.
template <std::size_t corners>
std::vector<std::array<std::uint32_t, corners>> faces_of(const Statement& shape, std::size_t vertices) {
  std::vector<std::array<std::uint32_t, corners>> faces(1);
  if (vertices == corners && shape.find("indices", type::number) == nullptr) {
    for (std::uint32_t i = 0; i < corners; ++i) faces[0][i] = i;
    return faces;
  }
  const Parameter& list = shape.require("indices", type::number);
  if (list.numbers.size() % corners != 0) list.fail(fmt::format("needs {} numbers for each face", corners));
  resize_on_huge_pages(faces, list.numbers.size() / corners);
  for (std::size_t i = 0; i < list.numbers.size(); ++i) {
    const double index = list.numbers[i];
    if (index < 0 || index >= static_cast<double>(vertices) || index != static_cast<std::uint32_t>(index))
      list.fail(fmt::format("has {}, but there are {} points, numbered from 0", index, vertices));
    faces[i / corners][i % corners] = static_cast<std::uint32_t>(index);
  }
  return faces;
}

/// How many cells a side bring triangles within a five-hundredth of its size of a bilinear patch.
int cells_for(const std::array<Vec3, 4>& p, bool has_uvs) {
  const Vec3 twist = p[0] - p[1] - p[2] + p[3], normal = normalized(cross(p[3] - p[0], p[2] - p[1]));
  const double size = std::max(length(p[3] - p[0]), length(p[2] - p[1]));
  const double gap = (has_uvs || normal == Vec3() ? length(twist) : std::abs(dot(twist, normal))) / 4;
  return size > 0 ? static_cast<int>(std::clamp(std::ceil(std::sqrt(500 * gap / size)), 1.0, 32.0)) : 1;
}

}  // namespace

void add_grid(Mesh& mesh, int columns, int rows, const std::function<void(double, double)>& add_vertex) {
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) {
      const auto last = static_cast<std::uint32_t>(mesh.positions.size()), above = last - columns - 1;
      add_vertex(static_cast<double>(column) / columns, static_cast<double>(row) / rows);
      if (row > 0 && column > 0)
        mesh.triangles.insert(mesh.triangles.end(), {{above - 1, above, last}, {above - 1, last, last - 1}});
    }
  }
}

Mesh with_default_uvs(const Mesh& mesh) {
  Mesh apart;
  for (const Triangle& triangle : mesh.triangles) {
    const auto first = static_cast<std::uint32_t>(apart.positions.size());
    apart.triangles.push_back({first, first + 1, first + 2});
    apart.uvs.insert(apart.uvs.end(), {{0, 0}, {1, 0}, {1, 1}});
    for (const std::uint32_t corner : triangle) {
      apart.positions.push_back(mesh.positions[corner]);
      if (!mesh.normals.empty()) apart.normals.push_back(mesh.normals[corner]);
      if (!mesh.tangents.empty()) apart.tangents.push_back(mesh.tangents[corner]);
    }
  }
  return apart;
}

void turn_inside_out(Mesh& mesh) {
  for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
  for (Vec3f& normal : mesh.normals) normal = -normal;
}

Mesh triangle_mesh(Context& context, const Statement& shape) {
  Mesh mesh = vertices_of(context, shape);
  mesh.triangles = faces_of<3>(shape, mesh.positions.size());
  if (const Parameter* tangents = vertex_list(context, shape.find("S", type::triple), 3, mesh)) {
    for (std::size_t i = 0; i < mesh.positions.size(); ++i)
      mesh.tangents.push_back({unit_normal(triple_at(*tangents, i))});
  }
  return mesh;
}

Mesh bilinear_mesh(Context& context, const Statement& shape) {
  const Mesh net = vertices_of(context, shape);
  const auto patches = faces_of<4>(shape, net.positions.size());
  // All are cut alike, so that no cracks open. Those of a fine mesh need little.
  int cells = 1;
  for (const auto& [a, b, c, d] : patches) {
    cells =
        std::max(cells, cells_for({net.positions[a], net.positions[b], net.positions[c], net.positions[d]},
                                  !net.uvs.empty()));
  }
  if (cells > 1) context.warn(shape.place, "bilinear patches are approximated by triangles");
  while (cells > 1 && patches.size() * cells * cells > 100'000) --cells;
  Mesh mesh;
  for (const auto& patch : patches) {
    add_grid(mesh, cells, cells, [&](double u, double v) {
      const std::array weights{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v};
      const auto corner = [&](int i) { return net.positions[patch[i]]; };
      Vec3 position, normal, uv = net.uvs.empty() ? Vec3{u, v} : Vec3();
      for (int i = 0; i < 4; ++i) {
        position += corner(i) * weights[i];
        if (!net.normals.empty()) normal += net.normals[patch[i]].as<double>() * weights[i];
        if (!net.uvs.empty()) uv += Vec3{net.uvs[patch[i]].x, net.uvs[patch[i]].y} * weights[i];
      }
      if (net.normals.empty()) {
        normal = cross((corner(1) - corner(0)) * (1 - v) + (corner(3) - corner(2)) * v,
                       (corner(2) - corner(0)) * (1 - u) + (corner(3) - corner(1)) * u);
      }
      mesh.positions.push_back(position);
      mesh.normals.push_back(unit_normal(normal));
      mesh.uvs.push_back({tamed(uv.x()), tamed(uv.y())});
    });
  }
  return mesh;
}

Mesh height_field(Context& /*context*/, const Statement& shape) {
  const int columns = shape.integer("nu", 2, {2, 1e6}), rows = shape.integer("nv", 2, {2, 1e6});
  const auto heights = shape.require("Pz", type::number).exactly(std::size_t{1} * columns * rows);
  Mesh mesh;
  add_grid(mesh, columns - 1, rows - 1, [&](double u, double v) {
    mesh.positions.emplace_back(u, v, heights[mesh.uvs.size()]);
    mesh.uvs.push_back({static_cast<float>(u), static_cast<float>(v)});
  });
  return mesh;
}

Mesh ply_mesh(Context& context, const FileGate::Found& file) {
  ModelFile source{file.name, without_gzip(context.file.gate.read(file), file.name), {}, context.file.warn};
  Mesh mesh = read_ply_mesh(source);
  mesh.colors = {};
  mesh.alphas = {};
  mesh.material_offsets = {};
  drop_unused_vertices(mesh);
  return mesh;
}

}  // namespace glint::pbrt
