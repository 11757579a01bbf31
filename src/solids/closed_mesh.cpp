#include "solids/closed_mesh.hpp"

#include "scene/weld.hpp"

namespace glint {
namespace {

/// Whether the origin is to the left of the edge from a to b in x and y, where `area` is their cross product.
/// A tie goes as if the origin were moved a little, so the reverse edge always gives the other answer.
bool passes_left(double area, const Vec3& a, const Vec3& b) {
  if (area != 0) return area > 0;
  return a.y() != b.y() ? a.y() > b.y() : a.x() < b.x();
}

}  // namespace

ClosedMesh::ClosedMesh(std::shared_ptr<const Mesh> mesh) : mesh_(std::move(mesh)), welded_(mesh_->triangles) {
  if (welded_.empty()) return;
  const std::vector<std::uint32_t> sites = vertex_sites(*mesh_);
  std::vector<Bounds> boxes(welded_.size());
  for (std::size_t i = 0; i < welded_.size(); ++i) {
    for (std::uint32_t& corner : welded_[i]) {
      corner = sites[corner];
      boxes[i].include(mesh_->positions[corner]);
    }
    boxes[i] = padded(boxes[i], 1e-6 * max_component(boxes[i].size()));
  }
  tree_ = BoxTree(boxes, 4);
}

// The shear is that of the kernel's test in shapes/triangles.hpp.
void ClosedMesh::add_crossings(const Line& line, double start, std::uint32_t piece, bool mirrored,
                               std::vector<MeshCrossing>& crossings) const {
  int z = 0;
  abs(line.direction).maxCoeff(&z);
  const int x = (z + 1) % 3, y = (z + 2) % 3;
  const double inverse = 1 / line.direction[z];
  const auto sheared = [&](std::uint32_t vertex) {
    const Vec3 p = mesh_->positions[vertex] - line.origin;
    const double t = p[z] * inverse;
    return Vec3{p[x] - line.direction[x] * t, p[y] - line.direction[y] * t, t};
  };
  const auto area = [](const Vec3& a, const Vec3& b) { return a.x() * b.y() - a.y() * b.x(); };
  tree_.walk(BoxProbe(line, start), std::numeric_limits<double>::max(), [&](std::uint32_t triangle) {
    const Vec3 a = sheared(welded_[triangle][0]), b = sheared(welded_[triangle][1]);
    const Vec3 c = sheared(welded_[triangle][2]);
    const double wa = area(b, c), wb = area(c, a), wc = area(a, b), total = wa + wb + wc;
    const bool left = passes_left(wa, b, c);
    if (left != passes_left(wb, c, a) || left != passes_left(wc, a, b) || total == 0) return;
    const double t = (wa * a.z() + wb * b.z() + wc * c.z()) / total;
    if (t > start) crossings.push_back({t, piece, triangle, (left == (inverse > 0)) != mirrored ? 1 : -1});
  });
}

}  // namespace glint
