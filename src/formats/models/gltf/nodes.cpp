#include <set>
#include <tuple>

#include "formats/models/gltf/accessor.hpp"
#include "formats/models/gltf/document.hpp"
#include "formats/models/gltf/lights.hpp"
#include "formats/models/gltf/materials.hpp"
#include "formats/models/gltf/meshes.hpp"

// glTF 2.0: from its tree of nodes to objects, lights and a camera.
namespace glint {
namespace {

std::string gltf_node_place(int index) { return fmt::format("/nodes/{}", index); }

Transform gltf_node_transform(const GltfDocument& document, int index) {
  const tinygltf::Node& node = document->nodes[index];
  const auto given = [&](const std::vector<double>& values, std::size_t size, std::string_view key) {
    if (!values.empty() && values.size() != size) {
      document.refuse(gltf_node_place(index), fmt::format("\"{}\" needs {} numbers", key, size));
    }
    return !values.empty();
  };
  if (given(node.matrix, 16, "matrix")) return gltf_matrix(node.matrix.data());
  std::array<double, 4> rotation{0, 0, 0, 1};
  if (given(node.rotation, 4, "rotation")) std::copy_n(node.rotation.begin(), 4, rotation.begin());
  return gltf_pose(given(node.translation, 3, "translation") ? gltf_vector(node.translation, {}) : Vec3{},
                   rotation, given(node.scale, 3, "scale") ? gltf_vector(node.scale, {}) : Vec3::all(1));
}

/// Those of the default scene, or else of the first, or else all nodes that have no parent.
std::vector<int> gltf_roots(const GltfDocument& document) {
  if (!document->scenes.empty()) {
    return document.item(document->scenes, std::max(document->defaultScene, 0), "scene", "/scene").nodes;
  }
  std::set<int> children;
  for (const tinygltf::Node& node : document->nodes)
    children.insert(node.children.begin(), node.children.end());
  std::vector<int> roots;
  for (int i = 0; i < std::ssize(document->nodes); ++i) {
    if (!children.contains(i)) roots.push_back(i);
  }
  return roots;
}

/// The attributes of EXT_mesh_gpu_instancing.
class GltfInstances {
 public:
  GltfInstances(const GltfDocument& document, int node) {
    const auto& attributes = gltf_member(
        gltf_extension(document->nodes[node].extensions, "EXT_mesh_gpu_instancing"), "attributes");
    std::optional<std::size_t> count;
    const auto open = [&](std::optional<GltfAccessor>& accessor, const std::string& key, int components) {
      if (!attributes.Has(key)) return;
      const std::size_t size =
          accessor.emplace(document, gltf_index(attributes.Get(key)), components, gltf_node_place(node))
              .size();
      if (count.value_or(size) != size)
        document.refuse(gltf_node_place(node), "its instances' attributes differ in length");
      count = size;
    };
    open(translations_, "TRANSLATION", 3);
    open(rotations_, "ROTATION", 4);
    open(scales_, "SCALE", 3);
    size_ = count.value_or(1);
  }

  std::size_t size() const { return size_; }
  Transform operator[](std::size_t i) const {
    return gltf_pose(translations_ ? translations_->vector(i) : Vec3{},
                     rotations_ ? rotations_->get<4>(i) : std::array<double, 4>{0, 0, 0, 1},
                     scales_ ? scales_->vector(i) : Vec3::all(1));
  }

 private:
  std::optional<GltfAccessor> translations_, rotations_, scales_;
  std::size_t size_;
};

class GltfSceneReader {
 public:
  explicit GltfSceneReader(const GltfDocument& document)
      : document_(document), to_world_(document->nodes.size()) {}

  Model read() {
    walk_nodes();
    model_.files = document_.files();
    add_objects(add_gltf_materials(document_, model_));
    for (const auto& [index, transform] : nodes_) {
      const tinygltf::Node& node = document_->nodes[index];
      if (node.camera != -1 && !model_.camera) {
        model_.camera = read_gltf_camera(document_, node.camera, transform, gltf_node_place(index));
      }
      const int light =
          gltf_index(gltf_member(gltf_extension(node.extensions, "KHR_lights_punctual"), "light"));
      if (light != -1)
        model_.lights.push_back(read_gltf_light(document_, light, transform, gltf_node_place(index)));
    }
    expose_gltf_lights(model_);
    return std::move(model_);
  }

 private:
  /// A mesh, its skin and its morph weights. Nodes that agree in these share one Mesh.
  using Variant = std::tuple<int, int, std::vector<double>>;

  /// The nodes must form trees, which rules out cycles, and instances that multiply.
  void walk_nodes() {
    struct Step {
      int node, parent;
      Transform to_world;
    };
    std::vector<Step> steps;
    const auto queue = [&](const std::vector<int>& nodes, int parent, const Transform& to_world) {
      for (std::size_t i = nodes.size(); i > 0; --i) steps.push_back({nodes[i - 1], parent, to_world});
    };
    queue(gltf_roots(document_), -1, {});
    while (!steps.empty()) {
      const Step step = steps.back();
      steps.pop_back();
      const std::string referrer = step.parent == -1 ? "/scenes" : gltf_node_place(step.parent);
      const tinygltf::Node& node = document_.item(document_->nodes, step.node, "node", referrer);
      if (to_world_[step.node]) {
        document_.refuse(referrer, fmt::format("node {} has two parents, or is its own ancestor", step.node));
      }
      const Transform transform = step.to_world * gltf_node_transform(document_, step.node);
      to_world_[step.node] = transform;
      nodes_.emplace_back(step.node, transform);
      queue(node.children, step.node, transform);
    }
  }

  Variant variant_of(int index) const {
    const tinygltf::Node& node = document_->nodes[index];
    const tinygltf::Mesh& mesh = document_.item(document_->meshes, node.mesh, "mesh", gltf_node_place(index));
    if (node.skin != -1) document_.item(document_->skins, node.skin, "skin", gltf_node_place(index));
    return {node.mesh, node.skin, node.weights.empty() ? mesh.weights : node.weights};
  }

  std::vector<Transform> joints_of(int index) const {
    if (index == -1) return {};
    const tinygltf::Skin& skin = document_->skins[index];
    const std::string place = fmt::format("/skins/{}", index);
    std::vector<Transform> joints;
    joints.reserve(skin.joints.size());
    for (const int node : skin.joints) {
      joints.push_back(document_.item(to_world_, node, "node", place).value_or(Transform()));
    }
    if (skin.inverseBindMatrices == -1) return joints;
    const GltfAccessor unbind(document_, skin.inverseBindMatrices, 16, place);
    if (unbind.size() < joints.size())
      document_.refuse(place, "it has fewer inverse bind matrices than joints");
    for (std::size_t i = 0; i < joints.size(); ++i)
      joints[i] = joints[i] * gltf_matrix(unbind.get<16>(i).data());
    return joints;
  }

  /// The distinct meshes, once their sizes are known to be within the limits.
  std::vector<Variant> checked_variants() const {
    std::set<Variant> variants;
    std::size_t objects = 0;
    for (const auto& [index, transform] : nodes_) {
      if (document_->nodes[index].mesh == -1) continue;
      variants.insert(variant_of(index));
      objects += GltfInstances(document_, index).size();
    }
    require_objects_within_limit(objects, document_.file());
    std::size_t triangles = 0;
    for (const Variant& variant : variants)
      triangles += count_gltf_triangles(document_, std::get<0>(variant));
    require_triangles_within_limit(triangles, document_.file());
    return {variants.begin(), variants.end()};
  }

  void add_objects(const std::vector<int>& uv_sets) {
    const std::vector<Variant> variants = checked_variants();
    std::vector<std::optional<Object>> shared(variants.size());
    for_each_in_parallel(variants.size(), [&](std::size_t i) {
      const auto& [index, skin, weights] = variants[i];
      Mesh mesh = read_gltf_mesh(document_, index, {weights, joints_of(skin)}, uv_sets);
      // The specification has primitives without normals shaded flat.
      if (!mesh.triangles.empty()) shared[i] = mesh_object(std::move(mesh), {.compute_normals = false}, {});
    });
    for (const auto& [index, transform] : nodes_) {
      const tinygltf::Node& node = document_->nodes[index];
      if (node.mesh == -1) continue;
      std::optional<Object>& object =
          shared[std::lower_bound(variants.begin(), variants.end(), variant_of(index)) - variants.begin()];
      if (!object) continue;
      object->name = node.name.empty() ? gltf_node_place(index) : node.name;
      const Transform placement = node.skin == -1 ? transform : Transform();  // Joints alone place a skin.
      const GltfInstances instances(document_, index);
      for (std::size_t i = 0; i < instances.size(); ++i)
        place_object(model_, *object, placement * instances[i], document_.file());
    }
  }

  const GltfDocument& document_;
  std::vector<std::optional<Transform>> to_world_;  ///< Of each node that is in the scene.
  std::vector<std::pair<int, Transform>> nodes_;    ///< Those nodes, depth first.
  Model model_;
};

}  // namespace

Model read_gltf(ModelFile& file) { return GltfSceneReader(GltfDocument(file)).read(); }

}  // namespace glint
