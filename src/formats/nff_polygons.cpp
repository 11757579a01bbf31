#include "formats/nff_polygons.hpp"

#include <bit>
#include <cstring>

#include "base/fail.hpp"
#include "base/huge_pages.hpp"
#include "base/limits.hpp"
#include "scene/normals.hpp"
#include "scene/triangulate.hpp"

namespace glint {
namespace {

constexpr std::size_t longest_vertex_line = 160;
/// Enough for the last few rows of a large grid, and small enough to stay in the CPU's cache.
constexpr std::size_t most_seen_lines = std::size_t{1} << 15;

std::uint64_t hash_line(std::string_view line) {
  std::uint64_t hash = line.size();
  const auto mix = [&](std::uint64_t word) { hash = std::rotl((hash ^ word) * 0x9E3779B97F4A7C15, 32); };
  if (line.size() < 8) {
    for (const char c : line) mix(static_cast<unsigned char>(c));
  } else {
    for (std::size_t at = 0; at < line.size(); at += 8) {
      std::uint64_t word = 0;
      std::memcpy(&word, line.data() + std::min(at, line.size() - 8), 8);
      mix(word);
    }
  }
  mix(0);
  return hash;
}

}  // namespace

Vec3 scan_nff_point(Scanner& scanner) {
  Vec3 point;
  for (int axis = 0; axis < 3; ++axis) {
    point[axis] = scanner.number();
    if (std::abs(point[axis]) > limits::coordinate) {
      scanner.fail(fmt::format("{} is beyond the limit of {}", point[axis], limits::coordinate));
    }
  }
  return point;
}

std::uint32_t NffPolygons::read_vertex(Scanner& scanner) {
  scanner.more();
  const std::size_t start = scanner.offset();
  std::string_view line = scanner.rest().substr(0, longest_vertex_line);
  const std::size_t line_size = line.find('\n');
  line = line.substr(0, line_size);
  while (!line.empty() && (line.back() == '\r' || line.back() == ' ')) line.remove_suffix(1);

  const std::uint64_t hash = hash_line(line);
  const auto high_half = static_cast<std::uint32_t>(hash >> 32);
  SeenLine& seen = seen_[hash & (seen_.size() - 1)];
  const bool whole_line = line_size != std::string_view::npos;
  if (whole_line && seen.hash == high_half && seen.text == line) {
    scanner.skip(line.size());
    return seen.vertex;
  }
  const auto vertex = static_cast<std::uint32_t>(mesh_.positions.size());
  mesh_.positions.push_back(scan_nff_point(scanner));
  if (with_normals_) mesh_.normals.push_back(unit_normal(scan_nff_point(scanner)));
  if (whole_line && scanner.offset() == start + line.size()) {
    seen.text = line;
    seen.hash = high_half;
    seen.vertex = vertex;
  }
  return vertex;
}

void NffPolygons::read(Scanner& scanner, int material, std::size_t bytes_after) {
  const std::int64_t count = scanner.integer("the number of vertices");
  if (count < 3) scanner.fail(fmt::format("a polygon needs at least 3 vertices, not {}", count));
  // The shortest vertex is " 0 0 0".
  if (static_cast<std::size_t>(count) > scanner.bytes_left() / 6) {
    scanner.fail(fmt::format("the polygon claims {} vertices, but the file ends before them", count));
  }
  if (std::ssize(mesh_.triangles) + count - 2 > limits::triangles) {
    scanner.fail(fmt::format("the scene has more than the limit of {} triangles", limits::triangles));
  }
  if (seen_.empty()) {
    const std::size_t bytes_left = scanner.bytes_left() + bytes_after;
    seen_.resize(std::min(std::bit_ceil(bytes_left / 16 + 1), most_seen_lines));
    first_material_ = material;
    // A generous guess costs nothing, as pages that stay untouched take no memory.
    reserve_on_huge_pages(mesh_.triangles, bytes_left / 48);
    reserve_on_huge_pages(mesh_.positions, bytes_left / 96);
  }

  const std::size_t earlier = mesh_.triangles.size();
  if (count == 3) {
    mesh_.triangles.push_back({read_vertex(scanner), read_vertex(scanner), read_vertex(scanner)});
  } else {
    corners_.clear();
    for (std::int64_t i = 0; i < count; ++i) corners_.push_back(read_vertex(scanner));
    triangulate(mesh_.positions, corners_, mesh_.triangles);
  }
  // A mesh of one material needs no offsets. Once it has them, they count from material 0.
  if (material != first_material_ || !mesh_.material_offsets.empty()) {
    mesh_.material_offsets.resize(earlier, first_material_);
    mesh_.material_offsets.resize(mesh_.triangles.size(), material);
  }
}

void NffPolygons::move_into(std::vector<Object>& objects) {
  if (mesh_.triangles.empty()) return;
  const int material = mesh_.material_offsets.empty() ? first_material_ : 0;
  objects.push_back({.shape = MeshShape{std::make_shared<const Mesh>(std::move(mesh_)),
                                        with_normals_ ? MeshShading::phong : MeshShading::flat},
                     .material = material,
                     .name = with_normals_ ? "patches" : "polygons"});
}

}  // namespace glint
