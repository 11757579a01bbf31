#include "bvh/geometry.hpp"

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "base/stop.hpp"
#include "bvh/builder.hpp"
#include "bvh/glides.hpp"
#include "bvh/primitives.hpp"
#include "bvh/strand_tree.hpp"
#include "scene/particles.hpp"

namespace glint {
namespace {

/// A mesh is copied into the scene's tree for each use while the copies hold no more triangles than this:
/// that traces faster than instances do.
constexpr std::size_t copied_triangles = 4096;

std::uint32_t flags_of(const Shape& shape) {
  if (const auto* mesh = std::get_if<MeshShape>(&shape)) {
    const bool smooth = mesh->shading != MeshShading::flat && !mesh->mesh->normals.empty();
    return smooth || (mesh->own_materials && !mesh->mesh->colors.empty()) ? material_flag::vertex_data : 0;
  }
  if (std::holds_alternative<PointCloud>(shape)) return material_flag::vertex_data;
  if (std::holds_alternative<Curves>(shape)) return material_flag::vertex_data | material_flag::curved;
  if (std::holds_alternative<Plane>(shape)) return material_flag::plane;
  return traits_of(shape).curved ? material_flag::curved : 0;
}

std::shared_ptr<const Prototype> make_prototype(const Shape& shape, const Bounds& bounds) {
  auto prototype = std::make_shared<Prototype>(Prototype{shape, bounds, RenderSpace::around(bounds), {}});
  if (const auto* curves = std::get_if<Curves>(&prototype->shape)) {
    prototype->space = {curves->strands->origin, 1 / curves->strands->unit};
    prototype->tree = build_strand_tree(*curves);
    return prototype;
  }
  if (auto* mesh = std::get_if<MeshShape>(&prototype->shape)) mesh->own_materials = true;
  Geometry alone;
  const Transform to_local = prototype->space.from_world();
  const RenderPose pose{to_local, {}, bounds.transformed(to_local)};
  alone.placements.push_back({prototype->shape, &pose});
  alone.first_ids = std::vector{0U, primitive_count(alone.placements[0])};
  prototype->tree = build_primitive_tree(alone);
  return prototype;
}

Instance make_instance(std::shared_ptr<const Prototype> prototype, const Placement& placement) {
  const Transform from_local = placement.to_render() * Transform::translation(prototype->space.origin) *
                               Transform::scaling(Vec3::all(1 / prototype->space.scale));
  const double radius = length(placement.bounds().size()) / 2;
  const bool own_materials = placement.mesh() != nullptr && placement.mesh()->own_materials;
  return {{from_local.offset.as<float>(), FloatTransform(Transform{from_local.linear}.inverse()),
           placement.normal_map(), static_cast<float>(radius),
           static_cast<float>(1 / length(from_local.column(0))), placement.material,
           own_materials ? material_flag::index : 0},
          std::move(prototype)};
}

LoneRecord make_plane(const Plane& plane, const Placement& placement, std::uint32_t id,
                      const std::string& name) {
  const Plane placed = plane.placed(placement.to_render());
  const Vec3 nearest = placed.normal * dot(placed.normal, placed.point);
  require_within_reach({nearest, nearest}, name);
  LoneRecord record{};
  write_record({record.data(), 1}, placement, id, 0);
  return record;
}

const Mesh* mesh_of_object(const Object& object) {
  const auto* shape = std::get_if<MeshShape>(&object.shape);
  return shape != nullptr ? shape->mesh.get() : nullptr;
}

bool can_share_pose(const Object& a, const Object& b) {
  return mesh_of_object(a) == mesh_of_object(b) && is_same_bits(*a.transform, *b.transform);
}

RenderPose make_pose(const Object& object, const Bounds& own_bounds, const RenderSpace& space) {
  const Transform to_render = space.from_world() * *object.transform;
  return {to_render, FloatTransform(object.transform->for_normals()),
          mesh_of_object(object) != nullptr ? own_bounds.transformed(to_render) : Bounds{}};
}

struct MeshUse {
  std::size_t count = 0;
  Bounds bounds;
};

std::map<const Mesh*, MeshUse> survey_meshes(std::span<const Object> objects, const PrototypeCache& cache) {
  std::map<const Mesh*, MeshUse> uses;
  for (const Object& object : objects) {
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape == nullptr) continue;
    MeshUse& use = uses[shape->mesh.get()];
    if (use.count++ > 0) continue;
    const auto known = cache.find(shape->mesh.get());
    use.bounds = known != cache.end() ? known->second->bounds : bounds_of(object.shape);
  }
  return uses;
}

/// The most that any pose of it takes.
std::uint32_t most_ids(const Placement& placement) {
  if (const auto* particles = std::get_if<Particles>(&placement.shape))
    return particles->system->count * particles->system->most_balls();
  // Other shapes are instances only while they are stretched.
  const bool stays = placement.mesh() != nullptr || std::holds_alternative<Curves>(placement.shape) ||
                     std::holds_alternative<PointCloud>(placement.shape);
  return std::max(stays ? primitive_count(placement) : primitives_in(placement.shape), 1U);
}

/// What sets a layer, or the geometry that it lies over, apart.
struct Casting {
  bool moving;
  const std::vector<bool>& absent;
  std::span<const Role> roles;
  std::uint32_t layer = 0;
  const GlideEnds* ends = nullptr;
};

Geometry place_objects(std::span<const Object> objects, const RenderSpace& space, PrototypeCache& cache,
                       const Casting& casting) {
  const std::map<const Mesh*, MeshUse> uses = survey_meshes(objects, cache);
  // A mesh that an animation deforms is a new one in each frame.
  std::erase_if(cache, [&](const auto& entry) {
    if (const auto* curves = std::get_if<Curves>(&entry.second->shape))
      return curves->strands.use_count() == 1;
    const auto* shape = std::get_if<MeshShape>(&entry.second->shape);
    return shape != nullptr && !uses.contains(shape->mesh.get());
  });
  Geometry geometry;
  geometry.placements.reserve(objects.size());
  std::vector<std::uint32_t> first_ids;
  first_ids.reserve(objects.size() + 1);
  std::uint32_t id = 0;
  const Object* previous = nullptr;
  for (const Object& object : objects) {
    stop_if_asked();
    const Role* role = casting.roles.empty() ? nullptr : &casting.roles[first_ids.size()];
    const Mesh* mesh = mesh_of_object(object);
    const Bounds own_bounds = mesh != nullptr ? uses.at(mesh).bounds : bounds_of(object.shape);
    if (previous == nullptr || !can_share_pose(*previous, object))
      geometry.poses.push_back(make_pose(object, own_bounds, space));
    previous = &object;
    Placement& placement = geometry.placements.emplace_back(Placement{object.shape, &geometry.poses.back()});
    placement.material = static_cast<std::uint32_t>(object.material) | flags_of(object.shape);
    placement.is_absent = !casting.absent.empty() && casting.absent[first_ids.size()];
    require_within_reach(placement.bounds(), object.name);

    // The cache outlives a build that is stopped, so it gets no entry before that is whole.
    const auto shared_prototype = [&](const void* key) {
      if (!cache.contains(key)) cache.emplace(key, make_prototype(object.shape, own_bounds));
      return cache.at(key);
    };
    std::shared_ptr<const Prototype> prototype;
    if (object.is_piece) {
      placement.is_piece = true;
    } else if (const auto* sphere = std::get_if<Sphere>(&object.shape);
               sphere != nullptr && sphere->needs_double(placement.to_render())) {
      placement.is_planet = true;
    } else if (const auto* plane = std::get_if<Plane>(&object.shape)) {
      if (!placement.is_absent)
        geometry.planes.push_back(
            make_plane(*plane, placement, role != nullptr ? role->first_id : id, object.name));
    } else if (const auto* cloud = std::get_if<PointCloud>(&object.shape)) {
      prototype = shared_prototype(cloud->splats.get());
    } else if (const auto* curves = std::get_if<Curves>(&object.shape)) {
      const Strands& strands = *curves->strands;
      prototype = curves->has_inside ? shared_prototype(&strands.points) : shared_prototype(&strands.starts);
    } else if (mesh == nullptr) {
      const bool glides_whole = casting.ends != nullptr && !std::holds_alternative<Sphere>(object.shape);
      if (!traits_of(object.shape).takes_any_transform &&
          (glides_whole || !object.transform->uniform_scale()))
        prototype = make_prototype(object.shape, own_bounds);
    } else if (casting.ends != nullptr && role->bends) {
      placement.keeps_one_id = role->is_instance;
    } else if (const std::size_t count = uses.at(mesh).count;
               role != nullptr
                   ? role->is_instance && !mesh->triangles.empty()
                   : (count > 1 || casting.moving) && count * mesh->triangles.size() > copied_triangles) {
      prototype = shared_prototype(mesh);
    }
    if (prototype) {
      placement.instance = static_cast<int>(geometry.instances.size());
      geometry.instances.push_back(make_instance(std::move(prototype), placement));
    }
    first_ids.push_back(id);
    id += placement.is_absent      ? most_ids(placement)
          : placement.keeps_one_id ? primitives_in(placement.shape)
                                   : primitive_count(placement);
    if (id > limits::triangles + limits::objects) fail("the scene has over {} triangles", limits::triangles);
  }
  first_ids.push_back(id);
  geometry.first_ids = std::move(first_ids);
  if (casting.ends != nullptr) {
    add_glides(*casting.ends, casting.roles, space, geometry);
  } else {
    geometry.tree = build_primitive_tree(geometry, casting.roles, casting.layer);
  }
  return geometry;
}

}  // namespace

Geometry build_geometry(std::span<const Object> objects, const RenderSpace& space, bool moving,
                        PrototypeCache& cache, const std::vector<bool>& absent) {
  return place_objects(objects, space, cache, {moving, absent});
}

Geometry build_layer(std::span<const Object> objects, std::span<const Role> roles, std::uint32_t layer,
                     const RenderSpace& space, PrototypeCache& cache, const GlideEnds* ends) {
  return place_objects(objects, space, cache, {true, {}, roles, layer, ends});
}

std::shared_ptr<const Geometry> join_layers(std::vector<std::shared_ptr<const Geometry>> layers,
                                            SharedList<Seat> seats, float glide_share, float glide_step) {
  auto joint = std::make_shared<Geometry>();
  std::vector<const Tree*> trees;
  for (const std::shared_ptr<const Geometry>& layer : layers) {
    trees.push_back(&layer->tree);
    joint->planes.insert(joint->planes.end(), layer->planes.begin(), layer->planes.end());
    joint->solids.insert(joint->solids.end(), layer->solids.begin(), layer->solids.end());
  }
  joint->tree = join_trees(trees);
  joint->first_ids = layers.front()->first_ids;
  joint->glides = layers.back()->glides;
  joint->glide_share = glide_share;
  joint->glide_step = glide_step;
  joint->layers = std::move(layers);
  joint->seats = std::move(seats);
  return joint;
}

}  // namespace glint
