#include "scene/csg_bounds.hpp"

namespace glint {
namespace {

/// Clipping takes time by the square of their number, and any few of them give a box that holds.
constexpr std::size_t most_clipping_planes = 300;

Bounds piece_bounds(const Shape& shape, const Transform& map, MeshBounds& known) {
  if (std::holds_alternative<Plane>(shape)) return {Vec3::all(-boundless), Vec3::all(boundless)};
  if (const auto* mesh = std::get_if<MeshShape>(&shape);
      mesh != nullptr && mesh->mesh->positions.size() > 64) {
    const auto [entry, is_new] = known.try_emplace(mesh->mesh.get());
    if (is_new) entry->second = mesh->bounds();
    return entry->second.transformed(map);
  }
  Bounds box;
  for (int axis = 0; axis < 3; ++axis) {
    box.low[axis] = map.offset[axis] - reach_of_shape(shape, -map.row(axis));
    box.high[axis] = map.offset[axis] + reach_of_shape(shape, map.row(axis));
  }
  return box;
}

/// Sutherland and Hodgman's clipping: what lies behind the plane, or at most `slack` in front.
std::vector<Vec3> behind_plane(const std::vector<Vec3>& polygon, const Plane& plane, double slack) {
  std::vector<Vec3> kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Vec3 &a = polygon[i], &b = polygon[(i + 1) % polygon.size()];
    const double height = dot(a - plane.point, plane.normal) - slack;
    const double next_height = dot(b - plane.point, plane.normal) - slack;
    if (height <= 0) kept.push_back(a);
    if ((height <= 0) != (next_height <= 0)) kept.push_back(a + (b - a) * (height / (height - next_height)));
  }
  return kept;
}

/// Around the part of `box` that is behind all the planes, as a gem is.
Bounds clipped_by_planes(const Bounds& box, std::vector<Plane> planes) {
  if (box.empty() || planes.empty()) return box;
  planes.resize(std::min(planes.size(), most_clipping_planes));
  const bool endless = is_endless(box);
  const Vec3 center = endless ? planes[0].point : box.center();
  double reach = endless ? 0 : length(box.size());
  for (const Plane& plane : planes) reach = std::max(reach, endless ? 1e5 * length(plane.point - center) : 0);
  if (reach == 0) return box;
  const Bounds start = overlap_of(box, {center - Vec3::all(reach), center + Vec3::all(reach)});
  for (int axis = 0; axis < 3; ++axis) {
    Vec3 normal;
    normal[axis] = 1;
    planes.insert(planes.end(), {{start.low, -normal}, {start.high, normal}});
  }

  const double slack = 1e-14 * (reach + length(center));
  Bounds found;
  for (const Plane& face : planes) {
    const Vec3 middle = center - face.normal * dot(center - face.point, face.normal);
    const Vec3 u = perpendicular(face.normal) * (4 * reach), v = cross(face.normal, u);
    std::vector<Vec3> polygon{middle + u, middle + v, middle - u, middle - v};
    for (const Plane& other : planes) {
      if (&other != &face && !polygon.empty()) polygon = behind_plane(polygon, other, slack);
    }
    for (const Vec3& corner : polygon) found.include(corner);
  }
  // What leaves the trial box may go anywhere, and what is not in it may be elsewhere.
  if (endless && (found.empty() || max_component(max(center - found.low, found.high - center)) > 0.9 * reach))
    return box;
  return overlap_of(box, found);
}

}  // namespace

Bounds overlap_of(const Bounds& a, const Bounds& b) {
  const Bounds both{max(a.low, b.low), min(a.high, b.high)};
  return max_component(both.low - both.high) > 0 ? Bounds{} : both;
}

std::vector<Bounds> csg_node_bounds(std::span<const CsgNode> nodes, std::span<const Object> objects,
                                    MeshBounds& known) {
  using enum CsgNode::Operation;
  const Transform from_world = objects[0].transform->inverse();
  std::vector<Bounds> boxes(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i].operation == intersect) boxes[i] = {Vec3::all(-boundless), Vec3::all(boundless)};
  }
  std::unordered_map<std::size_t, std::vector<Plane>> planes;
  for (std::size_t i = nodes.size(); i-- > 0;) {
    const CsgNode& node = nodes[i];
    for (const Object& piece : objects.subspan(node.first_piece, node.pieces)) {
      const Transform map = from_world * *piece.transform;
      boxes[i].include(piece_bounds(piece.shape, map, known));
      const auto* plane = std::get_if<Plane>(&piece.shape);
      if (plane == nullptr || !(node.subtracted || nodes[node.parent].operation == intersect)) continue;
      const Plane placed = plane->placed(map);
      planes[node.parent].push_back({placed.point, node.subtracted ? -placed.normal : placed.normal});
    }
    if (const auto own = planes.find(i); own != planes.end())
      boxes[i] = clipped_by_planes(boxes[i], own->second);
    if (i == 0 || node.subtracted) continue;
    if (nodes[node.parent].operation == intersect) {
      boxes[node.parent] = overlap_of(boxes[node.parent], boxes[i]);
    } else {
      boxes[node.parent].include(boxes[i]);
    }
  }
  return boxes;
}

void measure_csg(std::span<Object> objects) {
  MeshBounds known;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    auto* csg = std::get_if<Csg>(&objects[i].shape);
    if (csg == nullptr) continue;
    const Bounds box = csg_node_bounds(*csg->nodes, objects.subspan(i), known)[0];
    csg->box = is_endless(box) ? Bounds{} : box;
  }
}

}  // namespace glint
