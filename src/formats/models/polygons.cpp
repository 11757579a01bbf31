#include "formats/models/polygons.hpp"

#include "base/huge_pages.hpp"
#include "scene/first_equal.hpp"
#include "scene/triangulate.hpp"
#include "scene/weld.hpp"

namespace glint {

void Polygons::close_strips(std::size_t first) {
  const std::vector<std::uint32_t> strips(corners.begin() + static_cast<std::ptrdiff_t>(first),
                                          corners.end());
  corners.resize(first);
  std::size_t length = 0;
  for (std::size_t i = 0; i < strips.size(); ++i) {
    length = strips[i] == strip_restart ? 0 : length + 1;
    if (length < 3) continue;
    Triangle triangle{strips[i - 2], strips[i - 1], strips[i]};
    if (length % 2 == 0) std::swap(triangle[0], triangle[1]);
    // Repeated vertices only stitch strips together.
    if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[0] == triangle[2]) continue;
    corners.insert(corners.end(), triangle.begin(), triangle.end());
    sizes.push_back(3);
  }
}

void move_to_vertices(FaceAttributes attributes, Polygons& faces, Mesh& mesh) {
  const bool has_uvs = !attributes.corner_uvs.empty();
  const bool has_colors =
      !(attributes.face_colors.empty() && attributes.corner_colors.empty()) && mesh.colors.empty();
  if (!has_uvs && !has_colors) return;
  struct Corner {
    std::uint32_t vertex;
    Vec2f uv;
    Color color;
  };
  attributes.corner_uvs.resize(faces.corners.size());
  attributes.face_colors.resize(faces.sizes.size(), Color::all(1));
  std::vector<Corner> corners;
  corners.reserve(faces.corners.size());
  for (std::size_t face = 0; face < faces.sizes.size(); ++face) {
    for (std::uint32_t i = 0; i < faces.sizes[face]; ++i) {
      const std::size_t at = corners.size();
      const Color color =
          attributes.corner_colors.empty() ? attributes.face_colors[face] : attributes.corner_colors[at];
      corners.push_back({faces.corners[at], attributes.corner_uvs[at], color});
    }
  }
  faces.corners = first_equal(
      corners.size(), [&](std::size_t i) { return std::bit_cast<std::array<std::uint32_t, 6>>(corners[i]); });
  const std::vector<std::uint32_t> distinct = number_distinct(faces.corners);
  const auto gathered = [&]<typename T>(T Corner::*member) {
    std::vector<T> values(distinct.size());
    for (std::size_t i = 0; i < distinct.size(); ++i) values[i] = corners[distinct[i]].*member;
    return values;
  };
  select_vertices(mesh, gathered(&Corner::vertex));
  if (has_uvs) mesh.uvs = gathered(&Corner::uv);
  if (has_colors) mesh.colors = gathered(&Corner::color);
}

void set_faces(Mesh& mesh, const Polygons& faces, const ModelFile& file) {
  constexpr std::size_t chunk = 1 << 14;
  const std::size_t count = faces.corners.size() - 2 * faces.sizes.size();
  require_triangles_within_limit(count, file);
  resize_on_huge_pages(mesh.triangles, count);
  resize_on_huge_pages(mesh.material_offsets, faces.materials.empty() ? 0 : count);
  std::vector<std::size_t> first_corners;
  for (std::size_t face = 0, corner = 0; face < faces.sizes.size(); corner += faces.sizes[face++]) {
    if (face % chunk == 0) first_corners.push_back(corner);
  }
  parallel_chunks(faces.sizes.size(), chunk, [&](std::size_t begin, std::size_t end) {
    std::size_t corner = first_corners[begin / chunk];
    std::vector<Triangle> pieces;
    for (std::size_t face = begin; face < end; corner += faces.sizes[face++]) {
      const std::span<const std::uint32_t> polygon(&faces.corners[corner], faces.sizes[face]);
      const std::size_t first = corner - 2 * face;
      if (polygon.size() == 3) {
        mesh.triangles[first] = {polygon[0], polygon[1], polygon[2]};
      } else {
        pieces.clear();
        triangulate(mesh.positions, polygon, pieces);
        std::copy(pieces.begin(), pieces.end(), &mesh.triangles[first]);
      }
      if (!faces.materials.empty())
        std::fill_n(&mesh.material_offsets[first], polygon.size() - 2, faces.materials[face]);
    }
  });
}

}  // namespace glint
