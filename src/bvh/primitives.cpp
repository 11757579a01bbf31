#include "bvh/primitives.hpp"

#include <atomic>

#include "base/parallel.hpp"
#include "bvh/builder.hpp"

namespace glint {
namespace {

constexpr std::uint32_t left_out = (1U << 28) - 1;

struct PlacedTriangle {
  Vec3 a, b, c;

  PlacedTriangle(const Placement& placement, const Mesh& mesh, std::uint32_t index)
      : a(placement.to_render.point(mesh.positions[mesh.triangles[index][0]])),
        b(placement.to_render.point(mesh.positions[mesh.triangles[index][1]])),
        c(placement.to_render.point(mesh.positions[mesh.triangles[index][2]])) {}

  Vec3 area_vector() const { return cross(b - a, c - a); }
  /// Whether its corners are in line, to within rounding.
  bool degenerate() const {
    const Vec3 area = area_vector();
    return !(dot(area, area) > 1e-24 * dot(b - a, b - a) * dot(c - a, c - a));
  }
};

/// A sphere, disc or cone under a transform that keeps shapes.
Shape placed_quadric(const Placement& placement) {
  const Transform& map = placement.to_render;
  const double scale = length(map.row(0));
  if (const auto* sphere = std::get_if<Sphere>(&placement.shape))
    return Sphere{map.point(sphere->center), sphere->radius * scale};
  if (const auto* disc = std::get_if<Disc>(&placement.shape)) {
    return Disc{map.point(disc->center), normalized(map.vector(disc->normal)), disc->radius * scale};
  }
  const Cone& cone = std::get<Cone>(placement.shape);
  return Cone{map.point(cone.base), map.point(cone.apex), cone.base_radius * scale, cone.apex_radius * scale};
}

Reference reference_to(const Bounds& bounds, std::uint32_t id, PrimitiveKind kind) {
  return Reference::around(bounds.low.as<float>(), bounds.high.as<float>(), id, kind);
}

Reference make_reference(const Placement& placement, std::uint32_t id, std::uint32_t index) {
  if (placement.instance >= 0) return reference_to(placement.bounds, id, PrimitiveKind::instance);
  if (const MeshShape* shape = placement.mesh()) {
    const PlacedTriangle t(placement, *shape->mesh, index);
    return reference_to({min(t.a, min(t.b, t.c)), max(t.a, max(t.b, t.c))}, t.degenerate() ? left_out : id,
                        PrimitiveKind::triangle);
  }
  if (std::holds_alternative<Plane>(placement.shape))
    return Reference::around({}, {}, left_out, PrimitiveKind::disc);
  const PrimitiveKind kind = std::holds_alternative<Sphere>(placement.shape) ? PrimitiveKind::sphere
                             : std::holds_alternative<Cone>(placement.shape) ? PrimitiveKind::cone
                                                                             : PrimitiveKind::disc;
  return reference_to(bounds_of(placed_quadric(placement)), id, kind);
}

class RecordWriter {
 public:
  RecordWriter(float* first_field, std::size_t stride) : fields_(first_field), stride_(stride) {}

  void write(const Placement& placement, std::uint32_t id, std::uint32_t index) {
    std::uint32_t material = placement.material;
    if (placement.instance >= 0) {
      material = placement.instance;
    } else if (const MeshShape* shape = placement.mesh()) {
      write_triangle(PlacedTriangle(placement, *shape->mesh, index), placement.to_render.determinant() < 0);
      if (shape->has_face_materials()) material += shape->mesh->material_offsets[index];
    } else {
      write_quadric(placed_quadric(placement));
    }
    fields_[field::id * stride_] = hide_integer(id);
    fields_[field::material * stride_] = hide_integer(material);
  }

 private:
  void put(int place, double value) { fields_[place * stride_] = static_cast<float>(value); }
  void put(int place, Vec3 v) {
    put(place, v.x());
    put(place + 1, v.y());
    put(place + 2, v.z());
  }

  void write_triangle(const PlacedTriangle& triangle, bool mirrored) {
    put(field::corners, triangle.a);
    put(field::corners + 3, triangle.b);
    put(field::corners + 6, triangle.c);
    // A mirror image winds the other way, but its outside stays outside.
    const Vec3 area = triangle.area_vector();
    put(field::normal, area * ((mirrored ? -1 : 1) / length(area)));
  }

  void write_quadric(const Shape& shape) {
    if (const auto* sphere = std::get_if<Sphere>(&shape)) {
      put(field::center, sphere->center);
      put(field::radius, sphere->radius);
    } else if (const auto* disc = std::get_if<Disc>(&shape)) {
      put(field::center, disc->center);
      put(field::radius, disc->radius);
      put(field::normal, disc->normal);
    } else {
      const Cone& cone = std::get<Cone>(shape);
      const double height = length(cone.apex - cone.base);
      put(field::center, cone.base);
      put(field::radius, cone.base_radius);
      put(field::slope,
          std::clamp((cone.apex_radius - cone.base_radius) / std::max(height, 1e-100), -1e15, 1e15));
      put(field::length, height);
      put(field::widest, std::max(cone.base_radius, cone.apex_radius));
      put(field::normal, normalized(cone.apex - cone.base));
    }
  }

  float* fields_;
  std::size_t stride_;
};

}  // namespace

std::uint32_t primitive_count(const Placement& placement) {
  if (placement.instance >= 0 || placement.mesh() == nullptr) return 1;
  return static_cast<std::uint32_t>(placement.mesh()->mesh->triangles.size());
}

Tree build_primitive_tree(const Geometry& geometry) {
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
      RecordWriter(records + i, leaf.size())
          .write(geometry.placements[object], id, id - geometry.first_ids[object]);
    }
  });
}

}  // namespace glint
