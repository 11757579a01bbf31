#include "solids/solid.hpp"

#include "scene/box_mesh.hpp"

namespace glint {
namespace {

Solid::Piece make_piece(const Object& object, const Transform& to_world) {
  Solid::Piece piece{.material = object.material};
  if (*object.transform != to_world) piece.to_local = object.transform->inverse() * to_world;
  piece.mirrored = piece.to_local.determinant() < 0;
  if (const auto* mesh = std::get_if<MeshShape>(&object.shape)) piece.mesh = *mesh;
  return piece;
}

void give_form(const Shape& shape, Solid::Leaf& leaf) {
  std::visit(
      [&]<typename Kind>(const Kind& kind) {
        if constexpr (std::is_same_v<Kind, MeshShape>) {
          if (const auto box = as_box(*kind.mesh); box && leaf.pieces == 1) leaf.form = *box;
        } else if constexpr (std::is_assignable_v<decltype(leaf.form), Kind>) {
          leaf.form = kind;
        }
      },
      shape);
}

double size_of_region(const Bounds& box) { return box.empty() || is_endless(box) ? 0 : length(box.size()); }

}  // namespace

Solid::Solid(std::span<const Object> objects, MeshBounds& mesh_bounds, ClosedMeshes& closed_meshes) {
  static constexpr CsgNode alone{.pieces = 1};
  const auto* csg = std::get_if<Csg>(&objects[0].shape);
  const std::span<const CsgNode> plan = csg != nullptr ? std::span(*csg->nodes) : std::span(&alone, 1);
  std::vector<Bounds> regions = csg_node_bounds(plan, objects, mesh_bounds);
  Bounds finite;
  for (std::uint32_t i = 0; i < plan.size(); ++i) {
    const CsgNode& node = plan[i];
    nodes.push_back(
        {node.parent, node.subtracted ? -1 : 1, node.operation == CsgNode::Operation::intersect ? 0 : 1});
    if (plan[node.parent].operation == CsgNode::Operation::intersect && i > 0) ++nodes[node.parent].needed;
    // Room for faces that are flush with those that bound the region.
    const Bounds own = padded(regions[i], 8 * flush * size_of_region(regions[i]));
    regions[i] = i > 0 ? overlap_of(own, regions[node.parent]) : own;
    if (node.pieces == 0 || regions[i].empty()) continue;
    if (!is_endless(regions[i])) finite.include(regions[i]);

    Leaf& leaf = leaves.emplace_back(Leaf{node, i, {}, regions[i]});
    give_form(objects[node.first_piece].shape, leaf);
    pieces.resize(node.first_piece);
    for (const Object& object : objects.subspan(node.first_piece, node.pieces)) {
      Piece& piece = pieces.emplace_back(make_piece(object, *objects[0].transform));
      if (!std::holds_alternative<Meshes>(leaf.form)) continue;
      std::shared_ptr<const ClosedMesh>& closed = closed_meshes[piece.mesh.mesh.get()];
      if (!closed) closed = std::make_shared<const ClosedMesh>(piece.mesh.mesh);
      piece.closed = closed;
    }
  }

  regions.clear();
  for (Leaf& leaf : leaves) {
    // A small hole far out on a plate is no more exact than the numbers that place it there.
    const double placing = max_component(max(abs(leaf.region.low), abs(leaf.region.high))) / 4;
    leaf.size = std::max(size_of_region(leaf.region), std::min(placing, size_of_region(finite)));
    if (std::holds_alternative<Sphere>(objects[0].shape)) leaf.size = 0;  // Alone, it is flush with nothing.
    regions.push_back(leaf.region);
  }
  tree = BoxTree(regions, 1);
}

}  // namespace glint
