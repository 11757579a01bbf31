#include "formats/models/gltf/node_tree.hpp"

#include <set>

namespace glint {
namespace {

Rig::Node read_gltf_node(const GltfDocument& document, int index) {
  const tinygltf::Node& source = document->nodes[index];
  const auto given = [&](const std::vector<double>& values, std::size_t size, std::string_view key) {
    if (!values.empty() && values.size() != size) {
      document.refuse(gltf_node_place(index), fmt::format("\"{}\" needs {} numbers", key, size));
    }
    return !values.empty();
  };
  Rig::Node node;
  if (given(source.matrix, 16, "matrix")) node.matrix = gltf_matrix(source.matrix.data());
  if (given(source.translation, 3, "translation")) node.translation = gltf_vector(source.translation, {});
  if (given(source.rotation, 4, "rotation")) node.rotation = Eigen::Quaterniond(source.rotation.data());
  if (given(source.scale, 3, "scale")) node.scale = gltf_vector(source.scale, {});
  if (source.mesh != -1) {
    const tinygltf::Mesh& mesh = document.item(document->meshes, source.mesh, "mesh", gltf_node_place(index));
    node.weights = source.weights.empty() ? mesh.weights : source.weights;
  }
  const auto& visible = gltf_member(gltf_extension(source.extensions, "KHR_node_visibility"), "visible");
  node.visible = !visible.IsBool() || visible.Get<bool>();
  return node;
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

}  // namespace

// The nodes must form trees, which rules out cycles, and instances that multiply.
GltfNodeTree::GltfNodeTree(const GltfDocument& document, Rig& rig) : in_rig(document->nodes.size()) {
  struct Step {
    int node;
    std::optional<std::size_t> parent;
  };
  std::vector<Step> steps;
  const auto queue = [&](const std::vector<int>& nodes, std::optional<std::size_t> parent) {
    for (std::size_t i = nodes.size(); i > 0; --i) steps.push_back({nodes[i - 1], parent});
  };
  queue(gltf_roots(document), std::nullopt);
  while (!steps.empty()) {
    const Step step = steps.back();
    steps.pop_back();
    const std::string referrer = step.parent ? gltf_node_place(in_file[*step.parent]) : "/scenes";
    const tinygltf::Node& node = document.item(document->nodes, step.node, "node", referrer);
    if (in_rig[step.node]) {
      document.refuse(referrer, fmt::format("node {} has two parents, or is its own ancestor", step.node));
    }
    in_rig[step.node] = in_file.size();
    in_file.push_back(step.node);
    rig.nodes.emplace_back(read_gltf_node(document, step.node)).parent = step.parent;
    queue(node.children, in_rig[step.node]);
  }
}

GltfInstances::GltfInstances(const GltfDocument& document, int node) {
  const auto& attributes =
      gltf_member(gltf_extension(document->nodes[node].extensions, "EXT_mesh_gpu_instancing"), "attributes");
  std::optional<std::size_t> count;
  const auto open = [&](std::optional<GltfAccessor>& accessor, const std::string& key, int components) {
    if (!attributes.Has(key)) return;
    const std::size_t size =
        accessor.emplace(document, gltf_index(attributes.Get(key)), components, gltf_node_place(node)).size();
    if (count.value_or(size) != size)
      document.refuse(gltf_node_place(node), "its instances' attributes differ in length");
    count = size;
  };
  open(translations_, "TRANSLATION", 3);
  open(rotations_, "ROTATION", 4);
  open(scales_, "SCALE", 3);
  size_ = count.value_or(1);
}

Transform GltfInstances::operator[](std::size_t i) const {
  return Transform::from_pose(
      translations_ ? translations_->vector(i) : Vec3{},
      rotations_ ? Eigen::Quaterniond(rotations_->get<4>(i).data()) : Eigen::Quaterniond::Identity(),
      scales_ ? scales_->vector(i) : Vec3::all(1));
}

}  // namespace glint
