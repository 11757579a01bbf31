#include "bvh/primitives.hpp"

#include <atomic>

#include "base/parallel.hpp"
#include "bvh/builder.hpp"

namespace glint {
namespace {

constexpr std::uint32_t left_out = (1U << 28) - 1;

Reference make_reference(const Placement& placement, std::uint32_t id, std::uint32_t index) {
  if (placement.is_piece || placement.is_planet || placement.is_absent)
    return Reference::around({}, {}, left_out, 0);
  const bool instance = placement.instance >= 0;
  const Bounds bounds =
      instance ? placement.bounds()
               : std::visit(
                     [&](const auto& shape) { return shape.primitive_bounds(placement.to_render(), index); },
                     placement.shape);
  if (bounds.empty()) return Reference::around({}, {}, left_out, 0);
  const std::size_t kind =
      std::holds_alternative<Particles>(placement.shape) ? Shape(Sphere{}).index() : placement.shape.index();
  return Reference::around(bounds.low.as<float>(), bounds.high.as<float>(), id,
                           instance ? instance_kind : kind);
}

}  // namespace

std::uint32_t primitive_count(const Placement& placement) {
  return placement.has_one_id() ? 1 : primitives_in(placement.shape);
}

std::uint32_t material_field(const Placement& placement, std::uint32_t index) {
  if (placement.instance >= 0) return placement.instance;
  if (const auto* particles = std::get_if<Particles>(&placement.shape))
    return placement.material + particles->swarm->balls[index].shade;
  const MeshShape* shape = placement.mesh();
  const bool own = shape != nullptr && shape->has_face_materials();
  return placement.material + (own ? shape->mesh->material_offsets[index] : 0);
}

void write_record(const RecordWriter& record, const Placement& placement, std::uint32_t id,
                  std::uint32_t index) {
  record.put_integer(field::id, id);
  record.put_integer(field::material, material_field(placement, index));
  if (placement.instance >= 0) return;
  std::visit([&](const auto& shape) { shape.write(record, placement.to_render(), index); }, placement.shape);
}

Tree build_primitive_tree(const Geometry& geometry, std::span<const Role> roles, std::uint32_t layer) {
  Buffer<Reference> storage(geometry.first_ids.back());
  std::atomic<bool> any_left_out = false;
  parallel_chunks(storage.size(), 1 << 14, [&](std::size_t begin, std::size_t end) {
    std::size_t object = geometry.object_of(begin);
    for (auto id = static_cast<std::uint32_t>(begin); id < end; ++id) {
      while (id >= geometry.first_ids[object + 1]) ++object;
      storage[id] = make_reference(geometry.placements[object], id, id - geometry.first_ids[object]);
      if (storage[id].id() == left_out) any_left_out.store(true, std::memory_order_relaxed);
    }
  });
  std::span<Reference> references = storage.span();
  if (any_left_out) {
    references = {references.begin(),
                  std::remove_if(references.begin(), references.end(),
                                 [](const Reference& each) { return each.id() == left_out; })};
  }

  return build_tree(references, [&](std::span<const Reference> leaf, float* records) {
    for (std::size_t i = 0; i < leaf.size(); ++i) {
      const std::uint32_t id = leaf[i].id();
      const std::size_t object = geometry.object_of(id);
      const std::uint32_t index = id - geometry.first_ids[object];
      const RecordWriter record(records + i, leaf.size());
      write_record(record, geometry.placements[object], roles.empty() ? id : roles[object].first_id + index,
                   index);
      if (leaf[i].kind() == instance_kind) record.put_integer(instance_layer_field, layer);
    }
  });
}

}  // namespace glint
