// The 3D Manufacturing Format: from the parts of its archive, through build items and components, to objects.
#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "formats/models/3mf/inlays.hpp"
#include "formats/models/3mf/meshes.hpp"
#include "formats/models/3mf/plates.hpp"

namespace glint::three_mf {
namespace {

/// A build item or a component.
struct Reference {
  std::string part;
  std::uint32_t id = 0;
  Transform transform;
  std::string place;
};

/// An `object` element.
struct Resource {
  std::vector<Object> objects;
  std::vector<Reference> components;
  std::string name;
  const SlicerObject* settings = nullptr;
  /// Of type "other", as slicers mark the volumes that only cut or modify a print.
  bool is_auxiliary = false;
  bool is_being_counted = false;
  std::optional<std::size_t> count;  ///< Of all objects that it draws.
  int height = 0;                    ///< How many levels of components it has.
};

struct ModelPart {
  double millimetres = 1;  ///< Of its unit.
  std::map<std::uint32_t, Resource> resources;
  std::vector<Reference> items;
};

double unit_in_millimetres(const XmlFile& xml, double fallback) {
  const std::string unit = lowercase(xml.root().attribute("unit").value());
  if (unit.empty()) return fallback;
  for (const auto& [name, size] : {std::pair{"micron", 0.001},
                                   {"millimeter", 1},
                                   {"centimeter", 10},
                                   {"inch", 25.4},
                                   {"foot", 304.8},
                                   {"meter", 1000}}) {
    if (unit == name) return size;
  }
  xml.fail(xml.root(), fmt::format("unknown unit {}", quoted_word(unit)));
}

/// The part that the package's relationships name as its model, or else the likeliest.
std::string root_part_name(ZipArchive& archive, const std::string& file_name) {
  if (const auto name = archive.find("_rels/.rels")) {
    const XmlFile xml(archive.read(*name), archive.place(*name));
    for (const pugi::xml_node relationship : xml.root()) {
      if (!std::string_view(relationship.attribute("Type").value()).ends_with("/3dmodel")) continue;
      if (const auto target = archive.find(relationship.attribute("Target").value())) return *target;
    }
  }
  if (const auto usual = archive.find("3D/3dmodel.model")) return *usual;
  for (const std::string& name : archive.names()) {
    if (lowercase_extension(name) == ".model") return name;
  }
  fail("{}: the archive holds no 3D model", file_name);
}

/// Before 2.9, PrusaSlicer has one bed.
bool has_several_beds(const XmlFile& xml) {
  const std::string_view program =
      xml.root().find_child_by_attribute("metadata", "name", "Application").child_value();
  int major = 0, minor = 0;
  const char* const end = program.data() + program.size();
  const char* const dot = std::from_chars(program.data() + (program.find('-') + 1), end, major).ptr;
  if (dot != end) std::from_chars(dot + 1, end, minor);
  return std::pair(major, minor) >= std::pair(2, 9);
}

/// What an object hands down to its components.
struct Heritage {
  bool with_auxiliaries = false;
  std::uint32_t filament = 0;
  std::string name;  ///< If the slicer has one for it.
  PartRef parent;
  bool is_only_component = false;
};

class PackageReader {
 public:
  explicit PackageReader(const ModelFile& file) : package_(file) {}

  Model read() {
    root_name_ = root_part_name(package_.archive, package_.file.name());
    const ModelPart& root = part(root_name_, 1);
    std::size_t count = 0;
    for (const Reference& item : root.items) {
      require_objects_within_limit(count += counted(item, root, 0).count.value_or(0), package_.file);
    }
    // 3MF has z up.
    package_.model.own_axes = Transform::rotation({1, 0, 0}, -90);
    const Transform to_world = package_.model.own_axes * Transform::scaling(Vec3::all(root.millimetres));
    std::vector<BuildItem> items;
    for (const bool with_auxiliaries : {false, true}) {
      if (!package_.model.objects.empty()) break;
      items.clear();
      for (const Reference& item : root.items) {
        const std::size_t first = package_.model.objects.size();
        place(item, root, to_world, {with_auxiliaries});
        if (!package_.slicer.objects.empty()) raise_inlays(std::span(package_.model.objects).subspan(first));
        items.push_back({item.id, package_.model.objects.size()});
      }
    }
    keep_one_plate(items, package_);
    return std::move(package_.model);
  }

 private:
  /// Of those that change the shape. Others are read here, or add nothing that shows.
  void warn_of_extensions(const XmlFile& xml) {
    for (Scanner prefixes(xml.root().attribute("requiredextensions").value(), ""); prefixes.more();) {
      const std::string_view uri =
          xml.root().attribute(fmt::format("xmlns:{}", prefixes.word()).c_str()).value();
      for (const std::string_view name :
           {"boolean", "displacement", "implicit", "securecontent", "volumetric"}) {
        if (uri.find(name) == std::string_view::npos) continue;
        package_.warn_once(xml, xml.root(),
                           fmt::format("ignoring the {} extension, which the file requires", name));
      }
    }
  }

  Reference reference(const XmlFile& xml, pugi::xml_node node, const std::string& own_part) const {
    Reference result{own_part, xml.index(node, "objectid"), {}, xml.place(node)};
    if (const std::string_view path = xml_attribute(node, "path").value(); !path.empty()) {
      const auto found = package_.archive.find(path, std::filesystem::path(own_part).parent_path().string());
      if (!found) xml.fail(node, fmt::format("the archive has no part {}", quoted_word(path)));
      result.part = *found;
    }
    if (const std::vector<double> m = xml.numbers(node, "transform"); m.size() == 12) {
      result.transform = Transform::from_columns({m[0], m[1], m[2]}, {m[3], m[4], m[5]}, {m[6], m[7], m[8]},
                                                 {m[9], m[10], m[11]});
    } else if (!m.empty()) {
      xml.fail(node, fmt::format("a transform needs 12 numbers, but this has {}", m.size()));
    }
    return result;
  }

  Resource resource(const XmlFile& xml, pugi::xml_node object, const std::string& name,
                    const PropertyGroups& groups) {
    Resource result{.is_auxiliary = std::string_view(object.attribute("type").value()) == "other"};
    result.name = object.attribute("name").value();
    const auto settings = package_.slicer.objects.find(xml.index(object, "id"));
    if (name == root_name_ && settings != package_.slicer.objects.end()) result.settings = &settings->second;
    for (const pugi::xml_node child : object) {
      const std::string_view kind = local_name(child.name());
      if (kind == "mesh" || kind == "displacementmesh") {
        result.objects = read_mesh_objects(xml, object, child, groups, result.settings, package_);
      } else if (kind == "booleanshape") {
        result.components.push_back(reference(xml, child, name));
      } else if (kind == "components") {
        for (const pugi::xml_node component : child)
          result.components.push_back(reference(xml, component, name));
      }
    }
    return result;
  }

  /// Parts are read when something first refers to them. One that names no unit has that of its user.
  ModelPart& part(const std::string& name, double outer_unit) {
    const auto [entry, is_new] = parts_.try_emplace(name);
    ModelPart& result = entry->second;
    if (!is_new) return result;
    const XmlFile xml(package_.archive.read(name), package_.archive.place(name));
    if (local_name(xml.root().name()) != "model") xml.fail(xml.root(), "expected a <model>");
    warn_of_extensions(xml);
    if (name == root_name_ && !has_several_beds(xml)) package_.slicer.bed = {};
    result.millimetres = unit_in_millimetres(xml, outer_unit);
    const PropertyGroups groups =
        read_property_groups(xml, std::filesystem::path(name).parent_path(), package_);
    for (const pugi::xml_node object : xml_child(xml.root(), "resources")) {
      if (local_name(object.name()) != "object") continue;
      result.resources[xml.index(object, "id")] = resource(xml, object, name, groups);
    }
    for (const pugi::xml_node item : xml_child(xml.root(), "build")) {
      if (local_name(item.name()) == "item") result.items.push_back(reference(xml, item, name));
    }
    return result;
  }

  /// Reads and counts all that `reference` draws, so that a tree too large to expand is refused first.
  const Resource& counted(const Reference& reference, const ModelPart& user, int depth) {
    ModelPart& home = part(reference.part, user.millimetres);
    const auto found = home.resources.find(reference.id);
    if (found == home.resources.end()) fail("{}: there is no object {}", reference.place, reference.id);
    Resource& object = found->second;
    if (object.is_being_counted)
      fail("{}: object {} is a component of itself", reference.place, reference.id);
    if (depth + object.height > limits::json_nesting) {
      fail("{}: components nest more than {} deep", reference.place, limits::json_nesting);
    }
    if (object.count) return object;
    object.is_being_counted = true;
    std::size_t count = object.objects.size();
    for (const Reference& component : object.components) {
      const Resource& inner = counted(component, home, depth + 1);
      // An empty one costs time too.
      require_objects_within_limit(count += std::max<std::size_t>(inner.count.value_or(0), 1), package_.file);
      object.height = std::max(object.height, inner.height + 1);
    }
    object.is_being_counted = false;
    object.count = count;
    return object;
  }

  /// With the filament that the slicer gives it.
  Object as_printed(Object object, std::uint32_t filament) {
    auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape == nullptr) return object;
    if (object.material == static_cast<int>(filament_of_part))
      object.material = package_.filament_material(filament);
    const auto [entry, is_new] = printed_.try_emplace({shape->mesh.get(), filament}, shape->mesh);
    if (is_new && std::ranges::count(shape->mesh->material_offsets, filament_of_part) > 0) {
      require_triangles_within_limit(package_.triangles += shape->mesh->triangles.size(), package_.file);
      Mesh mesh = *shape->mesh;
      std::ranges::replace(mesh.material_offsets, filament_of_part,
                           static_cast<std::uint32_t>(package_.filament_material(filament)));
      entry->second = std::make_shared<const Mesh>(std::move(mesh));
    }
    shape->mesh = entry->second;
    return object;
  }

  void place(const Reference& reference, const ModelPart& user, const Transform& outer, Heritage heritage) {
    const ModelPart& home = parts_.at(reference.part);
    const Resource& object = home.resources.at(reference.id);
    if (object.is_auxiliary && !heritage.with_auxiliaries) return;
    const Transform transform =
        outer * reference.transform * Transform::scaling(Vec3::all(home.millimetres / user.millimetres));
    const SlicerObject* settings = object.settings;
    if (settings != nullptr && settings->filament != 0) heritage.filament = settings->filament;
    std::string name = std::exchange(heritage.name, "");
    if (name.empty() && settings != nullptr) name = settings->name;
    if (name.empty()) name = object.name;
    const bool has_runs = settings != nullptr && settings->runs.size() > 1;
    // A slicer wraps even a lone mesh in an object of the same name.
    const bool is_wrapped = !object.objects.empty() && heritage.is_only_component && heritage.parent;
    if (name.empty() && !object.objects.empty())
      name = is_wrapped ? heritage.parent->name : fmt::format("object {}", reference.id);
    const PartRef node =
        is_wrapped && name == heritage.parent->name ? heritage.parent : part_in(heritage.parent, name);
    for (Object own : object.objects) {
      if (!has_runs) own.name = name;
      own.part = has_runs ? part_in(node, own.name) : node;
      place_object(package_.model, as_printed(std::move(own), heritage.filament), transform, package_.file);
    }
    heritage.parent = node;
    heritage.is_only_component = object.components.size() == 1;
    for (std::size_t i = 0; i < object.components.size(); ++i) {
      Heritage inner = heritage;
      if (const SlicerPart* volume =
              settings != nullptr ? settings->component(i, object.components[i].id) : nullptr) {
        if (!volume->is_printed) continue;
        if (volume->filament != 0) inner.filament = volume->filament;
        inner.name = settings->name_of(*volume);
      }
      place(object.components[i], home, transform, inner);
    }
  }

  Package package_;
  std::string root_name_;
  std::map<std::string, ModelPart> parts_;
  std::map<std::pair<const Mesh*, std::uint32_t>, std::shared_ptr<const Mesh>> printed_;
};

}  // namespace
}  // namespace glint::three_mf

namespace glint {

Model read_3mf(ModelFile& file) { return three_mf::PackageReader(file).read(); }

}  // namespace glint
