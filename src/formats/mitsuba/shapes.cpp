#include "base/fail.hpp"
#include "formats/mitsuba/geometry.hpp"

namespace glint::mitsuba {
namespace {

std::vector<double> top_rows(const Transform& pose) {
  std::vector<double> values;
  for (int row = 0; row < 3; ++row)
    values.insert(values.end(),
                  {pose.linear(row, 0), pose.linear(row, 1), pose.linear(row, 2), pose.offset[row]});
  return values;
}

std::string id_of(const Element& shape) {
  const std::string* id = shape.find_attribute("id");
  return id != nullptr ? *id : "";
}

class ShapeReader {
 public:
  explicit ShapeReader(Reading& reading) : reading_(reading), scene_(reading.scene) {}

  void add_to_scene(const Element& shape) {
    if (shape.type() == "shapegroup") return;
    const std::vector<Transform> poses = poses_of(reading_, shape);
    const bool moves = poses.size() > 1;
    Animation& animation = reading_.draft.animation;
    const std::size_t first = scene_.objects.size();
    add(shape, moves ? Transform() : poses[0], scene_.objects);
    if (!moves) return;
    for (std::size_t i = first; i < scene_.objects.size(); ++i)
      animation.objects.push_back({i, animation.motions.size(), *scene_.objects[i].transform});
    animation.motions.push_back({.keyframes = std::make_shared<const TransformTrack>(
                                     TransformTrack{{TransformStep::matrix}, track_of(poses, top_rows)})});
  }

  std::set<const Element*> held_media;

 private:
  void add(const Element& shape, const Transform& to_world, std::vector<Object>& objects) {
    shape.ignore({"silhouette_sampling_weight"});
    if (shape.type() == "instance") return add_instance(shape, to_world, objects);
    if (shape.type() == "merge") {
      for (const Element* inner : shape.nested("shape")) add(*inner, inner->transform(), objects);
      return;
    }
    if (has_own_materials(shape)) return add_model(shape, to_world, objects);
    const std::optional<Geometry> geometry = geometry_of(shape, to_world);
    if (!geometry) return;
    const bool is_turned = shape.boolean("flip_normals", false) !=
                           (geometry->follows_winding && geometry->to_world.determinant() < 0);
    const std::string id = id_of(shape);
    place(shape,
          {.shape = geometry->shape,
           .material = material_of(shape, shape.first("bsdf"), is_turned),
           .name = id.empty() ? shape.place() : id,
           .part = part_in(nullptr, id)},
          geometry->to_world, objects);
  }

  void place(const Element& shape, Object object, const Transform& to_world, std::vector<Object>& objects) {
    if (++object_count_ > limits::objects)
      shape.fail(fmt::format("there are more than the limit of {} objects", limits::objects));
    if (primitives_in(object.shape) == 0) return;
    const std::optional<Transform> usable = made_invertible(to_world);
    if (!usable) return reading_.warn(shape, "the shape is left out, as its transform shrinks it to nothing");
    const auto [known, is_new] = bounds_.try_emplace(mesh_of(object.shape));
    if (is_new || known->first == nullptr) known->second = bounds_of(object.shape);
    const Bounds bounds = known->second.transformed(*usable);
    if (!is_valid_position(bounds.low) || !is_valid_position(bounds.high)) shape.fail(invalid_position);
    object.transform = *usable;
    objects.push_back(std::move(object));
  }

  static std::shared_ptr<const Mesh> mesh_of(const Shape& shape) {
    const auto* triangles = std::get_if<MeshShape>(&shape);
    return triangles != nullptr ? triangles->mesh : nullptr;
  }

  std::optional<Geometry> geometry_of(const Element& shape, const Transform& to_world) {
    const std::string& type = shape.type();
    if (type == "rectangle") return rectangle(to_world);
    if (type == "cube") return cube(to_world);
    if (type == "disk") return disk(to_world, needs_of(reading_, shape));
    if (type == "sphere") return sphere(reading_, shape, to_world);
    if (type == "cylinder") return cylinder(shape, to_world);
    if (type == "linearcurve" || type == "bsplinecurve" || type == "hair")
      return curves_from_file(reading_, shape, to_world);
    if (type != "obj" && type != "ply" && type != "serialized" && type != "sdfgrid") {
      reading_.leave_out(shape);
      return std::nullopt;
    }
    Geometry mesh = type == "sdfgrid" ? surface_of_distances(reading_, shape)
                                      : mesh_from_file(reading_, shape, needs_of(reading_, shape));
    mesh.to_world = to_world;
    return mesh;
  }

  void add_instance(const Element& instance, const Transform& to_world, std::vector<Object>& objects) {
    const Element* group = instance.first("shape");
    if (group == nullptr || group->type() != "shapegroup") instance.fail("the instance needs a shape group");
    if (!groups_.contains(group)) {
      std::vector<Object> members;
      for (const Element* member : group->nested("shape")) {
        if (member->type() == "instance" || member->type() == "shapegroup")
          member->fail("a shape group cannot hold " + member->description());
        add(*member, member->transform(), members);
      }
      groups_[group] = std::move(members);
    }
    const PartRef whole = part_in(nullptr, id_of(id_of(instance).empty() ? *group : instance));
    for (Object member : groups_[group]) {
      member.part = part_in(whole, member.part ? member.part->name : "");
      place(instance, member, to_world * *member.transform, objects);
    }
  }

  /// Before version 2, an OBJ file's materials count unless one <bsdf> stands for all.
  static bool has_own_materials(const Element& shape) {
    if (!shape.is_legacy || shape.type() != "obj") return false;
    bool has_named = false;
    for (const Element* child : shape.children) {
      const std::string& tag = child->target->tag;
      const bool is_named_bsdf = tag == "bsdf" && !child->name.empty() && child->name != "bsdf";
      if (!is_named_bsdf && (tag == "bsdf" || tag == "emitter" || tag == "medium")) return false;
      has_named = has_named || is_named_bsdf;
    }
    return shape.boolean("load_materials", true) || has_named;
  }

  void add_model(const Element& shape, const Transform& to_world, std::vector<Object>& objects) {
    const Model model = model_from_file(reading_, shape);
    const auto first_texture = static_cast<int>(scene_.textures.size());
    scene_.textures.insert(scene_.textures.end(), model.textures.begin(), model.textures.end());
    std::vector<Material> materials;
    for (const Material& own : model.materials) {
      MaterialDraft material = own.draft();
      shift_references(material, 0, first_texture);
      const Element* named = own.name().empty() ? nullptr : shape.find(modern_name(own.name()));
      if (named != nullptr && named->tag == "bsdf") {
        material = bsdf_of(reading_, *named);
      } else if (material.is_stand_in) {
        material = plain_diffuse(0.5F);
      } else {
        reading_.warn(shape, "the materials of the OBJ file are approximated by glint's reading of them");
      }
      materials.emplace_back(material);
    }
    const auto first_material = static_cast<int>(scene_.materials.size());
    scene_.materials.insert(scene_.materials.end(), materials.begin(), materials.end());
    for (Object object : model.objects) {
      object.material += first_material;
      place(shape, object, to_world * *object.transform, objects);
    }
  }

  static MaterialDraft plain_diffuse(float reflectance) {
    return foreign::one_sided(foreign::diffuse({Color::all(reflectance)}));
  }

  /// Mitsuba's interior lies behind the normal, and glint's within the shape.
  const Element* medium_within(const Element& shape, bool is_turned) const {
    return reading_.traces_media ? shape.find(is_turned ? "exterior" : "interior") : nullptr;
  }

  int material_of(const Element& shape, const Element* bsdf, bool is_turned) {
    const Element* emitter = shape.first("emitter");
    const Element* medium = medium_within(shape, is_turned);
    if (emitter != nullptr && emitter->type() != "area") reading_.leave_out(*std::exchange(emitter, nullptr));
    const auto [entry, is_new] = materials_.try_emplace({bsdf, emitter, medium, is_turned});
    if (!is_new) return entry->second;

    MaterialDraft material =
        bsdf != nullptr ? bsdf_of(reading_, *bsdf) : plain_diffuse(emitter != nullptr ? 0 : 0.5F);
    if (bsdf == nullptr && emitter == nullptr && medium != nullptr && shape.is_legacy)
      material = foreign::null_surface();
    if (emitter != nullptr) {
      emitter->ignore({"sampling_weight"});
      material = foreign::glowing(material, tint(reading_, *emitter, "radiance", 1, Quantity::emission));
    }
    if (is_turned) material = foreign::turned_over(material);
    if (medium != nullptr) {
      material = filled(reading_, material, *medium);
      held_media.insert(medium);
    }
    scene_.materials.emplace_back(material);
    return entry->second = static_cast<int>(scene_.materials.size()) - 1;
  }

  Reading& reading_;
  SceneDescription& scene_;
  std::map<const Element*, std::vector<Object>> groups_;
  std::map<std::tuple<const Element*, const Element*, const Element*, bool>, int> materials_;
  std::map<std::shared_ptr<const Mesh>, Bounds> bounds_;
  std::int64_t object_count_ = 0;
};

}  // namespace

std::set<const Element*> read_shapes(Reading& reading, const Element& root) {
  ShapeReader reader(reading);
  for (const Element* shape : root.nested("shape")) reader.add_to_scene(*shape);
  return std::move(reader.held_media);
}

}  // namespace glint::mitsuba
