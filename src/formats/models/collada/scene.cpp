// Collada: from its visual scene to a model.
#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "formats/models/collada/controllers.hpp"
#include "formats/models/collada/effects.hpp"
#include "formats/models/collada/transforms.hpp"
#include "formats/models/zip_archive.hpp"

namespace glint {
namespace collada {
namespace {

class SceneReader {
 public:
  SceneReader(const Document& document, NodeModel& model, const FindImage& find_image)
      : document_(document),
        model_(model),
        animations_(document, model.nodes),
        effects_(document, model, find_image) {}

  Model read() {
    const Element root = document_.root();
    Element scene = document_.find(
        "visual_scene", first_below(root.child("scene"), "instance_visual_scene").attribute("url").value());
    if (scene.empty()) scene = root.child("library_visual_scenes").child("visual_scene");
    count_nodes(scene, 0);
    add_children(scene, {model_.nodes.add_node(std::nullopt, to_world(root.child("asset")))});
    for (const Drawn& drawn : drawn_) add_uses(drawn);
    return model_.finish();
  }

 private:
  struct Place {
    std::size_t node = 0;  ///< In the rig.
    PartRef part;
    std::string name;
    std::size_t scope =
        0;  ///< Each <instance_node> opens one, so that each copy of a figure has its own joints.
  };
  struct Drawn {
    Element node;
    Place place;
  };
  struct StoredMesh {
    std::size_t index = 0;
    std::vector<Slot> slots;
    Skin skin;
    Moving weights;
  };

  /// The node that a child of a node stands for, if any.
  Element node_for(Element child) const {
    if (!is(child, "instance_node")) return is(child, "node") ? child : Element();
    const char* url = child.attribute("url").value();
    const Element node = document_.find("node", url);
    return node.empty() ? document_.find("visual_scene", url) : node;
  }

  void report_dangling(Element instance) {
    if (!reported_.insert(instance).second) return;
    model_.file.warn(fmt::format("{}: the file does not hold {}; leaving it out", document_.place(instance),
                                 quoted_word(instance.attribute("url").value())));
  }

  /// Refuses instances that hold themselves or multiply, before any is made.
  std::size_t count_nodes(Element node, int depth) {
    if (depth > RigBuilder::most_depth)
      document_.fail(node, "the node holds itself, or is nested too deeply");
    if (const auto known = counts_.find(node); known != counts_.end()) {
      if (depth + known->second.second > RigBuilder::most_depth)
        document_.fail(node, "the node is nested too deeply");
      return known->second.first;
    }
    std::size_t count = 1;
    int height = 0;
    for (const Element child : node) {
      const Element inner = node_for(child);
      if (inner.empty()) continue;
      count += count_nodes(inner, depth + 1);
      height = std::max(height, counts_[inner].second + 1);
    }
    require_objects_within_limit(count, model_.file);
    counts_[node] = {count, height};
    return count;
  }

  void add_children(Element parent, const Place& place) {
    for (const Element child : parent) {
      const Element node = node_for(child);
      if (node.empty() && is(child, "instance_node")) report_dangling(child);
      if (node.empty()) continue;
      Place inner = place;
      if (node != child) inner.scope = ++scopes_;
      enter(node, inner);
      add_children(node, inner);
    }
  }

  /// Each transform that moves is a node of the rig, and so is each run of those that do not.
  void enter(Element node, Place& place) {
    RigBuilder& nodes = model_.nodes;
    Transform still;
    for (const Element element : transforms_of(document_, node)) {
      const Moving moving = animations_.moving(element, document_.list(element));
      if (moving.still.size() < transform_size(element))
        document_.fail(element, fmt::format("expected {} numbers", transform_size(element)));
      if (moving.curves.empty()) {
        still = still * transform_of(element, moving.still);
        continue;
      }
      place.node = nodes.add_node(
          nodes.add_node(place.node, std::exchange(still, {})), moving.all_curves(),
          [&](double time) { return transform_of(element, moving.at(time)); },
          is(element, "matrix") ? RigBuilder::Between::blended : RigBuilder::Between::sampled);
    }
    place.node = nodes.add_node(place.node, still);
    for (const Element extra : node.children("extra")) {
      const Element element = first_below(extra, "visibility");
      if (element.empty()) continue;
      const double shown = number_in(element).value_or(element.text().as_bool(true) ? 1 : 0);
      const Moving moving = animations_.moving(element, {shown});
      nodes.set_visible(place.node, moving.all_curves(), [&](double time) { return moving.at(time)[0] > 0; });
    }
    const std::string name = node.attribute("name").as_string(node.attribute("id").value());
    if (!name.empty()) place.name = name;
    place.part = part_in(place.part, name);
    in_rig_.try_emplace({node, place.scope}, place.node);
    if (!node.child("instance_geometry").empty() || !node.child("instance_controller").empty())
      drawn_.push_back({node, place});
  }

  /// All that a node has of plain geometry is one mesh, as SketchUp makes a geometry of each group of faces.
  void add_uses(const Drawn& drawn) {
    std::vector<Element> plain;
    for (const Element instance : drawn.node) {
      if (!is(instance, "instance_geometry") && !is(instance, "instance_controller")) continue;
      const Stack stack = stack_of(document_, instance);
      if (stack.geometry.empty()) {
        report_dangling(instance);
      } else if (stack.morph.empty() && stack.skin.empty()) {
        plain.push_back(instance);
      } else {
        add_use({instance}, drawn.place);
      }
    }
    if (!plain.empty()) add_use(plain, drawn.place);
  }

  const StoredMesh& stored_mesh(const std::vector<Stack>& stacks) {
    const auto [entry, is_new] = meshes_.try_emplace(stacks);
    StoredMesh& stored = entry->second;
    if (!is_new) return stored;
    std::vector<Element> geometries;
    geometries.reserve(stacks.size());
    for (const Stack& stack : stacks) geometries.push_back(stack.geometry);
    stored.index = model_.meshes.size();
    CornerMesh& mesh = model_.meshes.emplace_back(read_geometries(document_, geometries, stored.slots));
    require_triangles_within_limit(triangles_ += mesh.faces.sizes.size(), model_.file);
    stored.skin = read_skin(document_, stacks[0].skin, mesh);
    stored.weights = read_morph(document_, animations_, stacks[0].morph, mesh);
    return stored;
  }

  void add_use(const std::vector<Element>& instances, const Place& place) {
    std::vector<Stack> stacks;
    stacks.reserve(instances.size());
    for (const Element instance : instances) stacks.push_back(stack_of(document_, instance));
    const StoredMesh& stored = stored_mesh(stacks);
    NodeModel::Use use{place.name, place.part, place.node, stored.index};
    for (const Slot& slot : stored.slots)
      use.materials.push_back(
          effects_.material_of(instances[slot.geometry], stacks[slot.geometry].geometry, slot));
    if (!stored.weights.still.empty()) {
      use.node = model_.nodes.add_node(place.node);
      model_.nodes.set_weights(use.node, stored.weights.all_curves(),
                               [&](double time) { return stored.weights.at(time); });
    }
    if (!stacks[0].skin.empty()) use.joints = joints_of(stored.skin, instances[0], place);
    model_.uses.push_back(std::move(use));
  }

  /// A skin should name its joints by their sids below the instance's <skeleton>, but any name, anywhere, is
  /// met.
  std::vector<Rig::Joint> joints_of(const Skin& skin, Element instance, const Place& place) const {
    std::map<std::string_view, std::size_t> by_name;
    const auto learn = [&](Element top) {
      std::vector<Element> nodes = all_below(top, "node");
      nodes.insert(nodes.begin(), top);
      for (const char* key : {"sid", "id", "name"}) {
        for (const Element node : nodes) {
          auto copy = in_rig_.find({node, place.scope});
          if (copy == in_rig_.end()) copy = in_rig_.lower_bound({node, 0});
          if (copy != in_rig_.end() && copy->first.first == node)
            by_name.try_emplace(node.attribute(key).value(), copy->second);
        }
      }
    };
    for (const Element skeleton : instance.children("skeleton"))
      learn(document_.find("node", skeleton.child_value()));
    if (!std::ranges::all_of(skin.joints, [&](std::string_view name) { return by_name.contains(name); }))
      learn(document_.root());
    std::vector<Rig::Joint> joints(skin.joints.size() + 1, {place.node, skin.bind_shape});
    // Blender's bind shape leads only as far as the mesh's node, and not to the world.
    Transform bind_shape = skin.bind_shape;
    const std::vector<Rig::Node>& nodes = model_.nodes.rig.nodes;
    for (std::size_t i = place.node; document_.is_from_blender && i != 0; i = nodes[i].parent.value_or(0))
      bind_shape = nodes[i].matrix.value_or(Transform()) * bind_shape;
    for (std::size_t i = 0; i < skin.joints.size(); ++i) {
      if (const auto found = by_name.find(skin.joints[i]); found != by_name.end())
        joints[i] = {found->second, skin.unbinds[i] * bind_shape};
    }
    return joints;
  }

  const Document& document_;
  NodeModel& model_;
  Animations animations_;
  Effects effects_;
  std::map<Element, std::pair<std::size_t, int>> counts_;  ///< A node's size and height, with its instances.
  std::map<std::pair<Element, std::size_t>, std::size_t> in_rig_;  ///< By node and scope.
  std::map<std::vector<Stack>, StoredMesh> meshes_;
  std::vector<Drawn> drawn_;
  std::set<Element> reported_;
  std::size_t scopes_ = 0, triangles_ = 0;
};

FindImage images_beside(const Document& document, NodeModel& model) {
  return [&](const std::string& path, Element place) {
    return model.images.from_file(path, model.file.path.parent_path(), [&] { return document.place(place); });
  };
}

}  // namespace
}  // namespace collada

Model read_collada(ModelFile& file) {
  const collada::Document document(std::move(file.bytes), file.name());
  NodeModel model(file);
  return collada::SceneReader(document, model, collada::images_beside(document, model)).read();
}

#ifdef GLINT_HAS_ZIP

Model read_zae(ModelFile& file) {
  ZipArchive archive(file.bytes, file.name());
  std::optional<std::string> main;
  if (const auto manifest = archive.find("manifest.xml")) {
    const XmlFile xml(archive.read(*manifest), archive.place(*manifest));
    const std::string_view uri = xml.root().child_value();
    main = archive.find(uri.substr(0, uri.find('#')));
  }
  for (const std::string& name : archive.names()) {
    if (!main && lowercase_extension(name) == ".dae" && !name.starts_with("__MACOSX")) main = name;
  }
  if (!main) fail("{}: the archive holds no .dae file", file.name());

  const collada::Document document(archive.read(*main), archive.place(*main));
  const std::string folder = std::filesystem::path(*main).parent_path();
  NodeModel model(file);
  const auto find_image = [&](const std::string& path, collada::Element place) {
    const auto file_name = [](const std::string& name) {
      return lowercase(name.substr(name.find_last_of("/\\") + 1));
    };
    std::optional<std::string> found = archive.find(path, folder);
    for (const std::string& name : archive.names()) {
      if (!found && file_name(name) == file_name(path)) found = name;
    }
    if (!found) return collada::images_beside(document, model)(path, place);
    return model.images.from_source(archive.place(*found), [&] { return archive.read(*found); });
  };
  return collada::SceneReader(document, model, find_image).read();
}

#endif

}  // namespace glint
