#include <unordered_map>

#include "base/fail.hpp"
#include "formats/json/csg_builder.hpp"
#include "scene/particles.hpp"

namespace glint {
namespace {

/// What a part inherits from the groups and instances around it.
struct Surroundings {
  Transform transform;  ///< Into the space of `motion`, or else of the world.
  std::optional<std::size_t> motion;
  std::optional<int> material;
  const Part* instance = nullptr;  ///< The outermost, which tells the copies of a shape apart.
  PartRef named;
};

class Expander {
 public:
  Expander(MaterialLibrary& materials, std::vector<Object>& objects, Animation& animation)
      : materials_(materials), objects_(objects), animation_(animation) {}

  void expand(const Group& group, const Surroundings& outside) {
    for (const Part& part : group.parts) {
      const PartExtras& extras = part.extras();
      Surroundings inside = outside;
      if (extras.keyframes) {
        animation_.motions.push_back({outside.motion, outside.transform, extras.keyframes});
        inside.motion = animation_.motions.size() - 1;
        inside.transform = {};
      }
      inside.transform = inside.transform * *part.transform;
      if (part.has_name) inside.named = part_in(inside.named, part.name());
      if (part.material) inside.material = part.material;
      const std::size_t first = objects_.size();
      if (extras.group) {
        if (inside.instance == nullptr && extras.is_instance) inside.instance = &part;
        add_group(part, inside);
        add_coats(part, first, inside);
        continue;
      }
      if (extras.model) {
        add_model(part, *extras.model, inside);
      } else {
        add_shapes(part, inside);
      }
      if (csg_.is_building()) csg_.add_leaf(part, objects_, first, inside.material || extras.model);
      add_coats(part, first, inside);
    }
  }

 private:
  void add_group(const Part& part, const Surroundings& around) {
    const PartExtras& extras = part.extras();
    if (!extras.operation && !csg_.is_building()) return expand(*extras.group, around);
    const bool outermost = !csg_.is_building();
    if (outermost)
      add({.shape = Csg{}, .transform = share(around.transform), .name = part.name()}, part, around);
    const std::size_t first_piece = objects_.size();
    csg_.open(extras.operation.value_or(CsgNode::Operation::join), first_piece);
    expand(*extras.group, around);
    csg_.close();
    if (outermost)
      csg_.finish(objects_, objects_.size() > first_piece ? objects_[first_piece].material
                                                          : materials_.fallback(false));
  }

  /// For the objects from `first` on, which are the part's.
  void add_coats(const Part& part, std::size_t first, const Surroundings& around) {
    const std::size_t end = objects_.size();
    for (const auto& style : part.extras().furs) {
      if (csg_.is_building()) part.fail("fur grows on a whole CSG object, and not on its pieces");
      const Curves coat = make_coat(std::make_shared<const Fur>(Fur{style, objects_.size() - first}));
      for (std::size_t i = first; i < end; ++i) {
        if (!is_skin(objects_[i])) continue;
        if (std::holds_alternative<Particles>(objects_[i].shape)) part.fail("fur cannot grow on particles");
        if (std::holds_alternative<Plane>(objects_[i].shape))
          part.fail("a plane has no end, so fur cannot cover it; use a disc or a polygon");
        if (std::holds_alternative<Volume>(objects_[i].shape)) part.fail("a volume has no surface for fur");
        add({.shape = coat,
             .transform = share(around.transform),
             .material = style->material,
             .name = part.name() + " > fur"},
            part, around);
      }
    }
  }

  void add_shapes(const Part& part, const Surroundings& around) {
    for (const Shape& shape : part.shapes()) {
      if (const auto* particles = std::get_if<Particles>(&shape))
        return add_particles(part, *particles, around);
      const auto* mesh = std::get_if<MeshShape>(&shape);
      const bool colored = mesh != nullptr && !mesh->mesh->colors.empty();
      const int material = around.material ? *around.material : materials_.fallback(colored);
      add({.shape = shape, .transform = share(around.transform), .material = material, .name = part.name()},
          part, around);
    }
  }

  void add_particles(const Part& part, const Particles& particles, const Surroundings& around) {
    const ParticleSystem& system = *particles.system;
    particles_ += std::int64_t{system.count} * system.most_balls();
    if (particles_ > limits::particles)
      part.fail(
          fmt::format("with this, the scene draws more than the limit of {} particles", limits::particles));
    const bool colored = !system.colors.empty();
    const int base = around.material ? *around.material : materials_.fallback(colored);
    add({.shape = particles,
         .transform = share(around.transform),
         .material = colored ? materials_.shades(base, system) : base,
         .name = part.name()},
        part, around);
  }

  void add_model(const Part& part, const Model& model, const Surroundings& around) {
    Surroundings of_objects = around;
    if (model.rig) {
      animation_.actors.push_back({model.rig, objects_.size(), around.motion, around.transform});
      of_objects.motion.reset();
    }
    // A model that the scene does not name goes by its file, unless it names its parts itself.
    const bool needs_name = !part.has_name && std::ranges::none_of(model.objects, [](const Object& each) {
      const auto* mesh = std::get_if<MeshShape>(&each.shape);
      return each.part || (mesh != nullptr && !mesh->mesh->groups.empty());
    });
    std::unordered_map<const PartNode*, PartRef> copies{
        {nullptr, needs_name && !model.files.empty() ? part_in(around.named, model.files.front().stem())
                                                     : around.named}};
    for (Object object : model.objects) {
      of_objects.named = copy_of(object.part.get(), copies);
      object.transform = share(around.transform * *object.transform);
      object.material = around.material ? *around.material : materials_.adopt(model) + object.material;
      object.name = model.objects.size() == 1 ? part.name() : part.name() + " > " + object.name;
      if (auto* mesh = std::get_if<MeshShape>(&object.shape)) {
        mesh->shading = part.extras().model_shading.value_or(mesh->shading);
        mesh->own_materials = !around.material;
      }
      if (auto* cloud = std::get_if<PointCloud>(&object.shape)) cloud->own_colors = !around.material;
      if (auto* lines = std::get_if<Curves>(&object.shape)) lines->own_colors = !around.material;
      add(std::move(object), part, of_objects);
    }
  }

  /// Each use of a model has nodes of its own.
  static PartRef copy_of(const PartNode* node, std::unordered_map<const PartNode*, PartRef>& copies) {
    if (!copies.contains(node))
      copies.emplace(node, part_in(copy_of(node->parent.get(), copies), node->name));
    return copies.at(node);
  }

  void add(Object object, const Part& part, const Surroundings& around) {
    if (!is_usable(*object.transform)) {
      part.fail("together, the transforms of this object flatten it or scale it out of range");
    }
    const Bounds bounds = local_bounds(object.shape, part).transformed(*object.transform);
    if (!bounds.empty() && max_component(max(abs(bounds.low), abs(bounds.high))) > limits::coordinate) {
      part.fail(
          fmt::format("this object reaches beyond the limit of {} from the origin", limits::coordinate));
    }
    if (around.instance != nullptr) object.name = around.instance->name() + " > " + object.name;
    object.part = around.named;
    if (around.motion) animation_.objects.push_back({objects_.size(), *around.motion, *object.transform});
    objects_.push_back(std::move(object));
  }

  const SharedTransform& share(const Transform& transform) {
    if (!is_same_bits(transform, *last_transform_)) last_transform_ = transform;
    return last_transform_;
  }

  /// Visits a mesh only once, and counts its triangles then.
  Bounds local_bounds(const Shape& shape, const Part& part) {
    const auto* mesh = std::get_if<MeshShape>(&shape);
    if (mesh == nullptr) return bounds_of(shape);
    const auto [entry, is_new] = mesh_bounds_.try_emplace(mesh->mesh.get());
    if (is_new) {
      entry->second = bounds_of(shape);
      triangles_ += std::ssize(mesh->mesh->triangles);
      if (triangles_ > limits::triangles) {
        part.fail(fmt::format("with this, the scene stores more than the limit of {} triangles",
                              limits::triangles));
      }
    }
    return entry->second;
  }

  MaterialLibrary& materials_;
  std::vector<Object>& objects_;
  Animation& animation_;
  CsgBuilder csg_;
  SharedTransform last_transform_;
  std::unordered_map<const Mesh*, Bounds> mesh_bounds_;
  std::int64_t triangles_ = 0, particles_ = 0;
};

}  // namespace

void expand_parts(const Group& root, MaterialLibrary& materials, std::vector<Object>& objects,
                  Animation& animation) {
  objects.reserve(objects.size() + root.objects);
  Expander(materials, objects, animation).expand(root, {});
}

}  // namespace glint
