#include "stage/parts/mesh_cut.hpp"

#include "base/parallel.hpp"
#include "scene/weld.hpp"
#include "stage/parts/outline.hpp"

namespace glint {
namespace {

template <typename T>
T blend_of(const T& a, const T& b, float share) {
  return a + (b - a) * share;
}
Vec2f blend_of(const Vec2f& a, const Vec2f& b, float share) {
  return {blend_of(a.x, b.x, share), blend_of(a.y, b.y, share)};
}
Tangent blend_of(const Tangent& a, const Tangent& b, float share) { return share < 0.5F ? a : b; }

class MeshCutter {
 public:
  /// The `source` of its segments is `index` in the upper 32 bits, and a triangle of the new mesh.
  MeshCutter(const MeshToCut& job, const Vec3& up, std::size_t index)
      : object_(*job.object),
        up_(up),
        right_(perpendicular(up)),
        ahead_(cross(up, right_)),
        level_(job.level),
        index_(index) {}

  /// Returns the segments that form no loop.
  std::vector<OutlineSegment> cut() {
    const Mesh& whole = *std::get<MeshShape>(object_.shape).mesh;
    mesh_ = whole;
    mesh_.triangles = {};
    mesh_.groups = {};
    for (const Vec3& position : whole.positions)
      heights_.push_back(dot(object_.transform->point(position), up_) - level_);
    for (std::uint32_t i = 0; i < whole.triangles.size(); ++i) {
      clip(whole.triangles[i], whole.material_offsets.empty() ? 0 : whole.material_offsets[i]);
      sources_.resize(mesh_.triangles.size(), i);
    }
    first_cap_ = std::ssize(sources_);
    Outline outline = close_outline(segments_);
    for (const Trapezoid& trapezoid : fill_outline(outline)) add_cap(trapezoid);
    return std::move(outline.open);
  }

  void add_cap(const Trapezoid& trapezoid) {
    const auto like = static_cast<std::uint32_t>(trapezoid.source);
    const auto first = static_cast<std::uint32_t>(mesh_.positions.size());
    const std::uint32_t vertex = mesh_.triangles[like][0];
    const Transform to_object = object_.transform->inverse();
    for (const FlatPoint& corner : trapezoid.corners) {
      add_vertex(vertex, vertex, 0);
      mesh_.positions.back() = to_object.point(right_ * corner.x + ahead_ * corner.y + up_ * level_);
      if (!mesh_.normals.empty()) mesh_.normals.back() = {};
    }
    for (const std::uint32_t k : {1, 2}) {
      if (trapezoid.corners[2 * k - 2] == trapezoid.corners[2 * k - 1]) continue;
      mesh_.triangles.push_back(is_mirrored() ? Triangle{first, first + k + 1, first + k}
                                              : Triangle{first, first + k, first + k + 1});
      sources_.push_back(sources_[like]);
    }
  }

  void finish() {
    select_triangle_values(*std::get<MeshShape>(object_.shape).mesh, sources_, mesh_);
    if (std::vector<std::uint32_t>& faces = mesh_.cad_faces; !faces.empty())
      std::fill(faces.begin() + first_cap_, faces.end(), std::ranges::max(faces) + 1);
    drop_unused_vertices(mesh_);
    std::get<MeshShape>(object_.shape).mesh = std::make_shared<const Mesh>(std::move(mesh_));
  }

 private:
  bool is_mirrored() const { return object_.transform->determinant() < 0; }

  std::uint32_t add_vertex(std::uint32_t a, std::uint32_t b, double share) {
    mesh_.positions.push_back(mesh_.positions[a] + (mesh_.positions[b] - mesh_.positions[a]) * share);
    const auto add = [&](auto& list) {
      if (!list.empty()) list.push_back(blend_of(list[a], list[b], static_cast<float>(share)));
    };
    add(mesh_.normals);
    if (!mesh_.normals.empty())
      mesh_.normals.back() = normalized(mesh_.normals.back().as<double>()).as<float>();
    for_each_surface_list(mesh_, add);
    return static_cast<std::uint32_t>(mesh_.positions.size() - 1);
  }

  /// It is measured from below, so that the two triangles of an edge find the very same point.
  std::uint32_t crossing(std::uint32_t below, std::uint32_t above) {
    return add_vertex(below, above, heights_[below] / (heights_[below] - heights_[above]));
  }

  void clip(const Triangle& triangle, std::uint32_t material_offset) {
    std::array<std::uint32_t, 4> kept{};
    std::array<FlatPoint, 2> ends{};
    std::size_t count = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      const std::uint32_t from = triangle[k], to = triangle[(k + 1) % 3];
      const bool is_below = heights_[from] < 0;
      if (is_below) kept[count++] = from;
      if (is_below == (heights_[to] < 0)) continue;
      kept[count] = is_below ? crossing(from, to) : crossing(to, from);
      const Vec3 point = object_.transform->point(mesh_.positions[kept[count++]]);
      ends[is_below != is_mirrored() ? 1 : 0] = {dot(point, right_), dot(point, ahead_)};
    }
    if (ends[0] != ends[1])
      segments_.push_back(
          {ends, index_ << 32 | mesh_.triangles.size(), object_.material + std::int64_t{material_offset}});
    for (std::size_t k = 2; k < count; ++k) mesh_.triangles.push_back({kept[0], kept[k - 1], kept[k]});
  }

  Object& object_;
  Vec3 up_, right_, ahead_;
  double level_;
  std::size_t index_;
  Mesh mesh_;
  std::vector<double> heights_;
  std::vector<OutlineSegment> segments_;
  std::vector<std::uint32_t> sources_;  ///< The old triangle whose look each new one has.
  std::ptrdiff_t first_cap_ = 0;
};

}  // namespace

void cut_meshes(std::span<const MeshToCut> meshes, const Vec3& up) {
  std::vector<MeshCutter> cutters;
  cutters.reserve(meshes.size());
  for (const MeshToCut& mesh : meshes) cutters.emplace_back(mesh, up, cutters.size());
  std::vector<std::vector<OutlineSegment>> open(meshes.size());
  for_each_in_parallel(meshes.size(), [&](std::size_t i) { open[i] = cutters[i].cut(); });
  std::vector<OutlineSegment> shared;
  for (const auto& segments : open) shared.insert(shared.end(), segments.begin(), segments.end());
  for (const Trapezoid& trapezoid : fill_outline(close_outline(shared)))
    cutters[trapezoid.source >> 32].add_cap(trapezoid);
  for (MeshCutter& cutter : cutters) cutter.finish();
}

}  // namespace glint
