#include <set>
#include <tuple>

#include "formats/models/gltf/animations.hpp"
#include "formats/models/gltf/lights.hpp"
#include "formats/models/gltf/materials.hpp"
#include "formats/models/gltf/meshes.hpp"
#include "formats/models/gltf/primitive.hpp"

// glTF 2.0: from its tree of nodes to objects, lights and a camera.
namespace glint {
namespace {

/// A still is a rig with no channels, of which only what can be seen is kept.
class GltfSceneReader {
 public:
  explicit GltfSceneReader(const GltfDocument& document) : document_(document), tree_(document, rig_) {}

  Model read() {
    const ModelFile& file = document_.file();
    model_.repertoire = {file.name(), list_gltf_animations(document_), document_.variant_names()};
    if (const auto& choice = file.options.choice.animation) {
      const std::vector<std::size_t> clips = model_.repertoire.find_clips(*choice);
      add_gltf_channels(document_, clips, tree_, rig_);
      plays_ = !clips.empty();
    }
    for (const Rig::Channel& channel : rig_.channels) {
      if (channel.property == Rig::Channel::Property::weights) morphing_nodes_.insert(channel.node);
    }
    poses_ = pose_nodes(rig_, 0);
    add_objects(add_gltf_materials(document_, model_));
    if (model_.objects.empty()) {
      add_cloud();
      add_lines();
    }
    add_camera();
    add_lights();
    turn_old_avatar();
    if (plays_) model_.rig = std::make_shared<const Rig>(std::move(rig_));
    return std::move(model_);
  }

 private:
  /// A mesh, its skin, its morph weights, and the node if those change. Nodes that agree in these share one
  /// body.
  using BodyKey = std::tuple<int, int, std::vector<double>, std::optional<std::size_t>>;

  GltfValue source_of(std::size_t node) const { return document_["nodes"].at(tree_.in_file[node]); }
  std::string place_of(std::size_t node) const { return gltf_node_place(tree_.in_file[node]); }
  bool is_shown(std::size_t node) const { return plays_ || poses_[node].visible; }

  std::vector<Rig::Joint> joints_of(std::size_t node) const {
    const int index = source_of(node)["skin"].index();
    const GltfValue skin = document_.item(document_["skins"], index, "skin", place_of(node));
    const std::string place = fmt::format("/skins/{}", index);
    if (!skin["joints"].is_list() || skin["joints"].indices().size() != skin["joints"].size())
      document_.refuse(place, "it needs a list of nodes as \"joints\"");
    std::vector<Rig::Joint> joints;
    joints.reserve(skin["joints"].size());
    for (const int joint : skin["joints"].indices())
      joints.push_back({document_.item(tree_.in_rig, joint, "node", place)});
    if (skin["inverseBindMatrices"].index() == -1) return joints;
    const GltfAccessor unbind(document_, skin["inverseBindMatrices"].index(), 16, place);
    if (unbind.size() < joints.size())
      document_.refuse(place, "it has fewer inverse bind matrices than joints");
    for (std::size_t i = 0; i < joints.size(); ++i) joints[i].unbind = gltf_matrix(unbind.get<16>(i).data());
    return joints;
  }

  /// Gives the rig its bodies, as yet without meshes. Returns the body of each node that has one.
  std::map<std::size_t, std::size_t> plan_bodies() {
    std::map<BodyKey, std::size_t> bodies;
    std::map<std::size_t, std::size_t> body_of;
    std::size_t objects = 0;
    GltfMeshSize total;
    for (std::size_t node = 0; node < poses_.size(); ++node) {
      const int mesh = source_of(node)["mesh"].index(), skin = source_of(node)["skin"].index();
      if (mesh == -1 || !is_shown(node)) continue;
      objects += GltfInstances(document_, tree_.in_file[node]).size();
      const auto own = morphing_nodes_.contains(node) ? std::optional(node) : std::nullopt;
      const auto [entry, is_new] = bodies.try_emplace({mesh, skin, poses_[node].weights, own}, bodies.size());
      body_of[node] = entry->second;
      if (!is_new) continue;
      rig_.bodies.push_back({.weights_node = node, .skinned = skin != -1});
      add_gltf_mesh_size(document_, mesh, needs_of(node), total);
    }
    require_objects_within_limit(objects, document_.file());
    require_within_limits(total, document_.file());
    return body_of;
  }

  GltfDeformationNeeds needs_of(std::size_t node) const {
    return {poses_[node].weights, morphing_nodes_.contains(node)};
  }

  /// Completes the body, and returns an object for it unless it has no triangles.
  std::optional<Object> read_body(Rig::Body& body, const std::vector<GltfMaterialNeeds>& materials) const {
    const std::size_t node = body.weights_node;
    if (body.skinned) body.joints = joints_of(node);
    GltfDeformationNeeds needs = needs_of(node);
    needs.joints = body.joints.size();
    auto [mesh, deformation] = read_gltf_mesh(document_, source_of(node)["mesh"].index(), needs, materials);
    body.deformation = std::make_shared<const Deformation>(std::move(deformation));
    const bool keeps_changing = plays_ && (body.skinned || morphing_nodes_.contains(node));
    if (!keeps_changing) {
      std::optional<Mesh> posed = posed_mesh(std::move(mesh), body, poses_);
      if (!posed) document_.refuse(place_of(node), invalid_position);
      mesh = std::move(*posed);
      body.deformation = nullptr;
    }
    if (mesh.triangles.empty()) return std::nullopt;
    // The specification has primitives without normals shaded flat. All vertices are in use, so they keep
    // the numbers by which the deformation knows them.
    Object object = mesh_object(std::move(mesh), {.compute_normals = false}, {});
    body.mesh = std::get<MeshShape>(object.shape).mesh;
    return object;
  }

  /// A node that draws something always has one.
  std::string part_name_of(std::size_t node, bool draws) const {
    std::string_view name = source_of(node)["name"].text();
    if (name.empty() && draws) name = document_["meshes"].at(source_of(node)["mesh"].index())["name"].text();
    return name.empty() && draws ? fmt::format("node {}", tree_.in_file[node]) : std::string(name);
  }

  void add_objects(const std::vector<GltfMaterialNeeds>& materials) {
    const std::map<std::size_t, std::size_t> body_of = plan_bodies();
    std::vector<std::optional<Object>> shared(rig_.bodies.size());
    for_each_in_parallel(shared.size(), [&](std::size_t i) {
      shared[i] = read_body(rig_.bodies[i], materials);
      if (!shared[i]) rig_.bodies[i] = {std::make_shared<const Mesh>()};
    });
    std::vector<PartRef> parts;
    for (std::size_t node = 0; node < poses_.size(); ++node) {
      const std::optional<std::size_t> parent = rig_.nodes[node].parent;
      parts.push_back(part_in(parent ? parts[*parent] : nullptr, part_name_of(node, body_of.contains(node))));
    }
    for (const auto& [node, body] : body_of) {
      std::optional<Object>& object = shared[body];
      if (!object) continue;
      object->name = source_of(node)["name"].text();
      if (object->name.empty()) object->name = place_of(node);
      const GltfInstances instances(document_, tree_.in_file[node]);
      for (std::size_t i = 0; i < instances.size(); ++i) {
        const Rig::Piece piece{node, body, instances[i]};
        object->part = i == 0 ? parts[node] : part_in(parts[node]->parent, parts[node]->name);
        if (plays_) rig_.pieces.push_back(piece);
        place_object(model_, *object, plays_ ? Transform() : piece_transform(rig_, piece, poses_),
                     document_.file());
      }
    }
  }

  /// Exporters cut a scan into many primitives, so all become one cloud, which stands still. Beside faces,
  /// points are more often left over than meant.
  void add_cloud() {
    Mesh points;
    int material = -1;
    for (std::size_t node = 0; node < poses_.size(); ++node) {
      const int mesh = source_of(node)["mesh"].index();
      if (mesh == -1 || !poses_[node].visible) continue;
      for (const GltfPrimitive& primitive : document_.meshes()[mesh]) {
        if (!add_gltf_points(document_, primitive, poses_[node].to_model, points)) continue;
        material = primitive.material;
        if (material != -1) document_.item(document_["materials"], material, "material", primitive.place);
      }
    }
    std::optional<Object> cloud = cloud_object(std::move(points), document_.file(), "points");
    if (!cloud) return;
    cloud->material = material != -1 ? material : static_cast<int>(document_["materials"].size());
    model_.objects.push_back(std::move(*cloud));
    plays_ = false;
  }

  /// They stand still too.
  void add_lines() {
    ModelLines lines(document_.file());
    for (std::size_t node = 0; node < poses_.size(); ++node) {
      const int mesh = source_of(node)["mesh"].index();
      if (mesh == -1 || !poses_[node].visible) continue;
      const GltfInstances instances(document_, tree_.in_file[node]);
      for (const GltfPrimitive& primitive : document_.meshes()[mesh]) {
        if (!primitive.has_lines()) continue;
        const int own = primitive.material;
        if (own != -1) document_.item(document_["materials"], own, "material", primitive.place);
        for (std::size_t i = 0; i < instances.size(); ++i) {
          add_gltf_lines(document_, primitive, poses_[node].to_model * instances[i],
                         own != -1 ? own : static_cast<int>(document_["materials"].size()), lines);
        }
      }
    }
    lines.append_objects(model_.objects);
    plays_ = plays_ && model_.objects.empty();
  }

  /// Each goes by the name of its node, or else by its own.
  void add_camera() {
    std::vector<std::size_t> nodes;
    for (std::size_t node = 0; node < poses_.size(); ++node) {
      const int camera = source_of(node)["camera"].index();
      if (camera == -1) continue;
      nodes.push_back(node);
      std::string& name = model_.repertoire.cameras.emplace_back(source_of(node)["name"].text());
      if (name.empty()) name = document_["cameras"].at(camera)["name"].text();
    }
    if (nodes.empty()) return;
    const std::size_t node =
        nodes[model_.repertoire.find_camera(document_.file().options.choice.camera).value_or(0)];
    model_.camera =
        read_gltf_camera(document_, source_of(node)["camera"].index(), poses_[node].to_model, place_of(node));
    model_.camera_aspect = gltf_camera_aspect(document_, source_of(node)["camera"].index());
    rig_.camera_node = node;
  }

  void add_lights() {
    for (std::size_t node = 0; node < poses_.size(); ++node) {
      const int light = source_of(node).extension("KHR_lights_punctual")["light"].index();
      if (light == -1 || !is_shown(node)) continue;
      model_.lights.push_back(read_gltf_light(document_, light, poses_[node].to_model, place_of(node)));
      rig_.lamps.push_back({node});
    }
    if (!model_.lights.empty()) expose_gltf_lights(model_, bounds());
    for (std::size_t i = 0; i < rig_.lamps.size(); ++i) rig_.lamps[i].color = model_.lights[i].color;
  }

  /// Before version 1, an avatar of VRM faces -z, against the custom of glTF.
  void turn_old_avatar() {
    if (!document_["extensions"]["VRM"].is_object() || plays_ || model_.camera || !model_.lights.empty())
      return;
    for (Object& object : model_.objects)
      object.transform = Transform::rotation({0, 1, 0}, 180) * *object.transform;
  }

  /// Of the model at its start.
  Bounds bounds() const {
    std::map<const Mesh*, Bounds> of_mesh;
    Bounds bounds;
    for (std::size_t i = 0; i < model_.objects.size(); ++i) {
      const Object& object = model_.objects[i];
      if (!std::holds_alternative<MeshShape>(object.shape)) {
        bounds.include(bounds_of(object.shape));
        continue;
      }
      const auto [entry, is_new] = of_mesh.try_emplace(std::get<MeshShape>(object.shape).mesh.get());
      if (is_new) entry->second = bounds_of(object.shape);
      bounds.include(entry->second.transformed(plays_ ? piece_transform(rig_, rig_.pieces[i], poses_)
                                                      : *object.transform));
    }
    return bounds;
  }

  const GltfDocument& document_;
  Rig rig_;
  GltfNodeTree tree_;
  bool plays_ = false;
  std::set<std::size_t> morphing_nodes_;
  std::vector<NodePose> poses_;
  Model model_;
};

}  // namespace

Model read_gltf(ModelFile& file) { return GltfSceneReader(GltfDocument(file)).read(); }

}  // namespace glint
