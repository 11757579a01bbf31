#include "formats/json/csg_builder.hpp"

#include "base/fail.hpp"
#include "scene/box_mesh.hpp"
#include "scene/closure.hpp"

namespace glint {
namespace {

[[noreturn]] void fail_open(const Part& part, std::string_view reason) {
  const std::string name = part.has_name ? " " + in_quotes(part.name()) : "";
  part.fail(fmt::format("CSG needs closed solids, but the {}{} is open: {}", part.type->name, name, reason));
}

}  // namespace

void CsgBuilder::open(CsgNode::Operation operation, std::size_t objects) {
  if (!is_building()) whole_ = objects - 1;
  add_node().operation = operation;
  open_.push_back(static_cast<std::uint32_t>(nodes_.size() - 1));
}

void CsgBuilder::add_leaf(const Part& part, std::span<const Object> objects, std::size_t first,
                          bool has_material) {
  CsgNode& node = add_node();
  node.first_piece = static_cast<std::uint32_t>(first - whole_);
  node.pieces = static_cast<std::uint32_t>(objects.size() - first);
  node.by_parity = !require_closed(part);
  node.bare = !has_material;
}

void CsgBuilder::finish(std::span<Object> objects, int material) {
  for (Object& piece : objects.subspan(whole_ + 1)) piece.is_piece = true;
  std::get<Csg>(objects[whole_].shape).nodes =
      std::make_shared<const std::vector<CsgNode>>(std::move(nodes_));
  objects[whole_].material = material;
  nodes_.clear();
}

CsgNode& CsgBuilder::add_node() {
  if (!is_building()) return nodes_.emplace_back();
  const std::uint32_t parent = open_.back();
  const bool subtracted =
      nodes_[parent].operation == CsgNode::Operation::subtract && nodes_.size() > parent + 1;
  return nodes_.emplace_back(CsgNode{.parent = parent, .subtracted = subtracted});
}

bool CsgBuilder::require_closed(const Part& part) {
  const Model* model = part.extras().model.get();
  const std::span<const Shape> shapes = part.shapes();
  const MeshShape* mesh = model != nullptr ? nullptr : std::get_if<MeshShape>(&shapes.front());
  if (model == nullptr && mesh == nullptr) {
    const Shape& shape = shapes.front();
    const auto* implicit = std::get_if<Implicit>(&shape);
    if (std::holds_alternative<Curves>(shape)) part.fail("strands cannot be part of a CSG object");
    if (std::holds_alternative<Particles>(shape)) part.fail("particles cannot be part of CSG");
    if (std::holds_alternative<Volume>(shape)) fail_open(part, "it has no surface");
    if (std::holds_alternative<Disc>(shape)) fail_open(part, "it has no thickness");
    if ((std::holds_alternative<Cone>(shape) && shapes.size() == 1) ||
        (implicit != nullptr && !implicit->body->capped))
      fail_open(part, R"("capped" is false)");
    return true;
  }
  if (mesh != nullptr && as_box(*mesh->mesh)) return true;

  const auto [entry, is_new] =
      oriented_.try_emplace(mesh != nullptr ? static_cast<const void*>(mesh->mesh.get()) : model);
  if (!is_new) return entry->second;
  const std::vector<Object> objects = mesh != nullptr ? std::vector<Object>{{*mesh}} : model->objects;
  for (const Object& object : objects) {
    if (!std::holds_alternative<MeshShape>(object.shape)) fail_open(part, "it is not made of triangles");
  }
  const Closure closure = closure_of(objects);
  if (const Vec3& at = closure.open_at; closure.open_edges > 0) {
    fail_open(part, fmt::format("{} edges lack a face on one side, one of them at ({:g}, {:g}, {:g})",
                                closure.open_edges, at.x(), at.y(), at.z()));
  }
  return entry->second = closure.oriented;
}

}  // namespace glint
