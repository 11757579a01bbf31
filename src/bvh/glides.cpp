#include "bvh/glides.hpp"

#include "base/parallel.hpp"
#include "bvh/builder.hpp"
#include "bvh/primitives.hpp"

namespace glint {
namespace {

const PrimitiveKind sphere_kind = Shape(Sphere{}).index();

Vec3 between(const Vec3& start, const Vec3& end, double share) { return start * (1 - share) + end * share; }

/// From where a ball is half-way, in its object's space.
Vec3 drift_of(const Placement& placement, std::uint32_t ball, double share) {
  const auto* particles = std::get_if<Particles>(&placement.shape);
  return particles != nullptr ? particles->swarm->drifts[ball].as<double>() * (share - 0.5) : Vec3{};
}

const Mesh& mesh_at(const Glide& glide, const Placement& placement, int end) {
  return glide.meshes[end] ? *glide.meshes[end] : *placement.mesh()->mesh;
}

/// Whether the pose of half-way lies near the middle of the straight ways. It does not after a jump.
[[gnu::flatten]] bool goes_straight(const Glide& glide, const Placement& placement,
                                    const Bounds& own_bounds) {
  double way = 0, detour = 0;
  const auto follow = [&](const Vec3& start, const Vec3& half_way, const Vec3& end) {
    const Vec3 from = glide.to_render[0].point(start), to = glide.to_render[1].point(end);
    way = std::max(way, length(to - from));
    detour = std::max(detour, length(between(from, to, 0.5) - placement.to_render().point(half_way)));
  };
  if (glide.meshes[0]) {
    const std::vector<Vec3>& positions = placement.mesh()->mesh->positions;
    for (std::size_t i = 0; i < positions.size(); ++i)
      follow(glide.meshes[0]->positions[i], positions[i], glide.meshes[1]->positions[i]);
  } else {
    for (int i = 0; i < 8; ++i) follow(own_bounds.corner(i), own_bounds.corner(i), own_bounds.corner(i));
  }
  return detour <= 0.25 * way && way < render_reach;
}

Glide make_glide(const Object& start, const Object& end, const Placement& placement, const Bounds& own_bounds,
                 const RenderSpace& space) {
  Glide still{{placement.to_render(), placement.to_render()}};
  const auto* particles = std::get_if<Particles>(&placement.shape);
  if (particles != nullptr && particles->system->in_world) return still;
  Glide glide{{space.from_world() * *start.transform, space.from_world() * *end.transform}};
  if (placement.mesh() != nullptr && placement.instance < 0) {
    const Mesh& own = *placement.mesh()->mesh;
    for (int k = 0; k < 2; ++k) {
      const auto* shape = std::get_if<MeshShape>(&(k == 0 ? start : end).shape);
      if (shape == nullptr || shape->mesh->positions.size() != own.positions.size() ||
          shape->mesh->triangles != own.triangles)
        return still;
      glide.meshes[k] = shape->mesh;
    }
  }
  return goes_straight(glide, placement, own_bounds) ? glide : still;
}

class GlideBuilder {
 public:
  GlideBuilder(std::span<const Role> roles, const Geometry& layer, Glides& glides)
      : roles_(roles), layer_(layer), glides_(glides) {}

  /// Returns the box around all poses.
  Box build() {
    std::vector<Reference> references;
    references.reserve(layer_.first_ids.back());
    for (std::size_t object = 0; object < roles_.size(); ++object) add_references(object, references);
    if (references.empty()) return Box::empty();
    const bool only_spheres =
        std::ranges::all_of(references, [](const Reference& each) { return each.kind() == sphere_kind; });
    record_size_ = only_spheres ? glide_field::count<Sphere> : glide_field::count<MeshShape>;
    boxes_.resize(references.size());
    Tree tree = build_tree(
        references,
        [&](std::span<const Reference> leaf, float* records) {
          std::array<Box, 2>& boxes = boxes_[leaf.data() - references.data()] = {Box::empty(), Box::empty()};
          for (std::size_t i = 0; i < leaf.size(); ++i) write(leaf[i], records + i, leaf.size(), boxes);
        },
        record_size_);
    glides_.records = std::move(tree.records);
    glides_.root = tree.root;
    auto [start, end] = refit(glides_.root);
    start.include(end);
    return start;
  }

 private:
  const Prototype& prototype_of(const Placement& placement) const {
    return *layer_.instances[placement.instance].prototype;
  }

  Bounds bounds_at(std::size_t object, std::uint32_t index, int end) const {
    const Placement& placement = layer_.placements[object];
    const Glide& glide = glides_.objects[object];
    if (placement.instance >= 0) return prototype_of(placement).bounds.transformed(glide.to_render[end]);
    if (placement.mesh() == nullptr) return glide.sphere_at(placement, index, end).bounds();
    const auto [a, b, c] = glide.corners_at(placement, index, end);
    return {min(a, min(b, c)), max(a, max(b, c))};
  }

  /// The tree gets its shape from where the primitives are half-way.
  void add_references(std::size_t object, std::vector<Reference>& references) {
    const Placement& placement = layer_.placements[object];
    if (placement.is_planet) return;
    const PrimitiveKind kind = placement.instance >= 0       ? instance_kind
                               : placement.mesh() != nullptr ? triangle_kind
                                                             : sphere_kind;
    Glide& glide = glides_.objects[object];
    for (std::uint32_t id = layer_.first_ids[object], i = 0; id < layer_.first_ids[object + 1]; ++id, ++i) {
      if (kind == triangle_kind && placement.mesh()->primitive_bounds(placement.to_render(), i).empty())
        continue;
      const Bounds start = bounds_at(object, i, 0), end = bounds_at(object, i, 1);
      if (start.empty()) continue;
      glide.bounds[0].include(start);
      glide.bounds[1].include(end);
      references.push_back(Reference::around(between(start.low, end.low, 0.5).as<float>(),
                                             between(start.high, end.high, 0.5).as<float>(), id, kind));
    }
  }

  void write_pose(const RecordWriter& record, std::size_t object, std::uint32_t index, int end) const {
    const Placement& placement = layer_.placements[object];
    const Glide& glide = glides_.objects[object];
    if (placement.instance >= 0) {
      const Transform map = glide.to_render[end] * prototype_of(placement).to_own_space();
      for (int axis = 0; axis < 3; ++axis) record.put(3 * axis, map.column(axis));
      record.put(9, map.offset);
    } else if (placement.mesh() != nullptr) {
      const std::array<Vec3, 3> corners = glide.corners_at(placement, index, end);
      for (int k = 0; k < 3; ++k) record.put(MeshShape::Field::corners + 3 * k, corners[k]);
      record.put(MeshShape::Field::normal, placement.to_render().determinant() < 0 ? -1 : 1);
    } else {
      glide.sphere_at(placement, index, end).write(record, {}, 0);
    }
  }

  void write(const Reference& primitive, float* fields, std::size_t stride, std::array<Box, 2>& boxes) const {
    const std::uint32_t number = primitive.id();  // Within the layer.
    const std::size_t to_end =
        stride * (primitive.kind() == sphere_kind ? glide_field::end<Sphere> : glide_field::end<MeshShape>);
    const std::size_t object = layer_.object_of(number);
    const std::uint32_t index = number - layer_.first_ids[object], first_id = roles_[object].first_id;
    const Placement& placement = layer_.placements[object];
    const RecordWriter record(fields, stride);
    record.put_integer(field::id, placement.has_one_id() ? first_id : first_id + index);
    record.put_integer(glide_field::inner_id, placement.has_one_id() ? index : first_id + index);
    record.put_integer(field::material, material_field(placement, index));
    for (int end = 0; end < 2; ++end) {
      write_pose({fields + end * to_end, stride}, object, index, end);
      const Bounds bounds = bounds_at(object, index, end);
      // Mixing the poses rounds again, by a share of the numbers of either.
      const Vec3 margin = Vec3::all(0x1p-21 * max_component(max(abs(bounds.low), abs(bounds.high))));
      boxes[end].include(
          Reference::around((bounds.low - margin).as<float>(), (bounds.high + margin).as<float>(), 0, 0).box);
    }
  }

  /// Replaces a node by a gliding one. Returns the boxes of its start and end.
  std::array<Box, 2> refit(Child& child) {
    if (child.is_leaf()) return boxes_[(child.records() - glides_.records.data()) / record_size_];
    GlidingNode& node = glides_.nodes.emplace_back(GlidingNode{child.node()});
    child = Child(&node.start, child.axes());
    std::array<Box, 2> whole{Box::empty(), Box::empty()};
    for (int slot = 0; slot < node_width; ++slot) {
      const bool used = node.start.bounds[0][slot] <= node.start.bounds[1][slot];
      const std::array<Box, 2> own =
          used ? refit(node.start.children[slot]) : std::array{Box::empty(), Box::empty()};
      for (int end = 0; end < 2; ++end) {
        auto& bounds = end == 0 ? node.start.bounds : node.end_bounds;
        for (int row = 0; row < 6; ++row)
          bounds[row][slot] = (row % 2 == 0 ? own[end].low : own[end].high)[row / 2];
        whole[end].include(own[end]);
      }
    }
    return whole;
  }

  std::span<const Role> roles_;
  const Geometry& layer_;
  Glides& glides_;
  std::size_t record_size_ = 0;
  std::vector<std::array<Box, 2>> boxes_;  ///< Of each leaf, at the place of its first primitive.
};

}  // namespace

Transform Glide::to_render_at(double share) const {
  const auto column = [&](int axis) {
    return between(to_render[0].column(axis), to_render[1].column(axis), share);
  };
  return Transform::from_columns(column(0), column(1), column(2),
                                 between(to_render[0].offset, to_render[1].offset, share));
}

Bounds Glide::bounds_at(double share) const {
  if (bounds[0].empty()) return {};
  return {between(bounds[0].low, bounds[1].low, share), between(bounds[0].high, bounds[1].high, share)};
}

[[gnu::flatten]] std::array<Vec3, 3> Glide::corners_at(const Placement& placement, std::uint32_t triangle,
                                                       double share) const {
  const auto corner = [&](int end, int k) {
    const Mesh& mesh = mesh_at(*this, placement, end);
    return to_render[end].point(mesh.positions[mesh.triangles[triangle][k]]);
  };
  std::array<Vec3, 3> corners;
  for (int k = 0; k < 3; ++k)
    corners[k] =
        share == 0 || share == 1 ? corner(share == 0 ? 0 : 1, k) : between(corner(0, k), corner(1, k), share);
  return corners;
}

Sphere Glide::sphere_at(const Placement& placement, std::uint32_t ball, double share) const {
  const auto at_end = [&](int end) {
    const auto* particles = std::get_if<Particles>(&placement.shape);
    if (particles == nullptr) return std::get<Sphere>(placement.shape).placed(to_render[end]);
    Sphere sphere = particles->placed(to_render[end], ball);
    sphere.center += to_render[end].vector(drift_of(placement, ball, end));
    return sphere;
  };
  if (share == 0 || share == 1) return at_end(share == 0 ? 0 : 1);
  const Sphere start = at_end(0), end = at_end(1);
  return {between(start.center, end.center, share), std::lerp(start.radius, end.radius, share)};
}

[[gnu::flatten]] Vec3 Glide::half_way_place(const Placement& placement, std::uint32_t primitive, double share,
                                            const Vec3& point) const {
  return placement.to_render().point(to_render_at(share).inverse().point(point) -
                                     drift_of(placement, primitive, share));
}

void add_glides(const GlideEnds& ends, std::span<const Role> roles, const RenderSpace& space,
                Geometry& layer) {
  auto glides = std::make_shared<Glides>();
  glides->objects.reserve(roles.size());
  for (std::size_t i = 0; i < roles.size(); ++i) {
    const Placement& placement = layer.placements[i];
    const Bounds own_bounds = placement.instance >= 0 ? layer.instances[placement.instance].prototype->bounds
                                                      : bounds_of(placement.shape);
    glides->objects.push_back(make_glide(ends.start[i], ends.end[i], placement, own_bounds, space));
  }
  const Box whole = GlideBuilder(roles, layer, *glides).build();
  for (std::size_t i = 0; i < roles.size(); ++i) {
    if (!roles[i].glows) glides->objects[i].meshes = {};
  }
  const Float4 reach = lane_max(whole.high, -whole.low);
  glides->reach = std::max({reach[0], reach[1], reach[2]});
  layer.glides = std::move(glides);
  if (layer.glides->nodes.empty()) return;
  Reference all = Reference::around({whole.low[0], whole.low[1], whole.low[2]},
                                    {whole.high[0], whole.high[1], whole.high[2]}, 0, instance_kind);
  layer.tree = build_tree({&all, 1}, [](std::span<const Reference> /*leaf*/, float* record) {
    RecordWriter(record, 1).put_integer(field::material, whole_glide);
  });
}

}  // namespace glint
