#include <unordered_map>

#include "base/fail.hpp"
#include "formats/mitsuba/geometry.hpp"
#include "media/grid.hpp"
#include "scene/normals.hpp"

// Marching tetrahedra (Doi and Koide, 1991), over Kuhn's six in each cell.
namespace glint::mitsuba {
namespace {

class ZeroSurface {
 public:
  explicit ZeroSurface(const Grid& grid) : grid_(grid), cells_(grid.box.size() - Vec3::all(1)) {}

  void add_cell(Vec3 low) {
    std::array<Node, 8> corners;
    for (int i = 0; i < 8; ++i) {
      const Vec3 place = low + Vec3(i & 1, i >> 1 & 1, i >> 2);
      corners[i] = {place, distance_at(place)};
    }
    for (const auto& [second, third] : {std::pair{1, 3}, {1, 5}, {2, 3}, {2, 6}, {4, 5}, {4, 6}})
      add_tetrahedron({corners[0], corners[second], corners[third], corners[7]});
  }

  Mesh mesh;

 private:
  struct Node {
    Vec3 place;
    double distance = 0;
  };

  double distance_at(Vec3 place) const {
    return grid_.at((min(max(place, Vec3()), cells_) + Vec3::all(0.5)).as<float>()).x;
  }

  std::uint32_t vertex_between(const Node& in, const Node& out) {
    const Vec3 middle = in.place + out.place;  // In half cells, where no other edge has it.
    const double key = middle.x() + (2 * cells_.x() + 1) * (middle.y() + (2 * cells_.y() + 1) * middle.z());
    const auto [entry, is_new] = vertices_.try_emplace(key, mesh.positions.size());
    if (!is_new) return entry->second;
    const double share = in.distance / (in.distance - out.distance);
    const Vec3 place = in.place + (out.place - in.place) * (std::isfinite(share) ? share : 0.5);
    const auto slope = [&](Vec3 step) { return distance_at(place + step) - distance_at(place - step); };
    mesh.positions.emplace_back(place.cwiseQuotient(cells_.eigen()));
    mesh.normals.push_back(
        unit_normal(Vec3{slope({0.5, 0, 0}), slope({0, 0.5, 0}), slope({0, 0, 0.5})} * cells_));
    return entry->second;
  }

  void add_tetrahedron(std::array<Node, 4> nodes) {
    const auto inside = std::ranges::count_if(nodes, [](const Node& node) { return node.distance < 0; });
    if (inside == 0 || inside == 4) return;
    std::ranges::stable_sort(nodes, std::less(), &Node::distance);
    const bool is_left_handed = dot(cross(nodes[1].place - nodes[0].place, nodes[2].place - nodes[0].place),
                                    nodes[3].place - nodes[0].place) < 0;
    const auto add = [&](std::array<int, 6> ends) {
      Triangle triangle;
      for (std::size_t i = 0; i < 3; ++i)
        triangle[i] = vertex_between(nodes[ends[2 * i]], nodes[ends[2 * i + 1]]);
      if (is_left_handed) std::swap(triangle[1], triangle[2]);
      mesh.triangles.push_back(triangle);
    };
    if (inside == 1) add({0, 1, 0, 2, 0, 3});
    if (inside == 3) add({0, 3, 1, 3, 2, 3});
    if (inside != 2) return;
    add({0, 2, 0, 3, 1, 3});
    add({0, 2, 1, 3, 1, 2});
  }

  const Grid& grid_;
  Vec3 cells_;
  std::unordered_map<double, std::uint32_t> vertices_;
};

}  // namespace

Geometry surface_of_distances(Reading& reading, const Element& shape) {
  const Grid grid = named_grid(reading, shape);
  const Vector3<int> size = grid.box.size().as<int>();
  if (grid.channels() != 1 || std::min({size.x, size.y, size.z}) < 2)
    shape.fail("the grid needs one channel, and at least two values along each axis");
  shape.ignore({"normals", "watertight"});
  reading.warn(shape, shape.description() + " is approximated by triangles");
  ZeroSurface surface(grid);
  for (int z = 0; z + 1 < size.z; ++z) {
    const std::size_t before = surface.mesh.triangles.size();
    for (int y = 0; y + 1 < size.y; ++y) {
      for (int x = 0; x + 1 < size.x; ++x) surface.add_cell(Vec3(x, y, z));
    }
    reading.count_triangles(shape, surface.mesh.triangles.size() - before);
  }
  return {MeshShape{std::make_shared<const Mesh>(std::move(surface.mesh))}};
}

}  // namespace glint::mitsuba
