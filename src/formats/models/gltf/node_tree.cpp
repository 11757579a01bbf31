#include "formats/models/gltf/node_tree.hpp"

#include <set>

namespace glint {
namespace {

Rig::Node read_gltf_node(const GltfDocument& document, int index) {
  const GltfValue source = document["nodes"].at(index);
  const auto given = [&](std::string_view key, std::size_t size) {
    const std::size_t count = source[key].numbers().size();
    if (count != 0 && count != size)
      document.refuse(gltf_node_place(index), fmt::format("\"{}\" needs {} numbers", key, size));
    return count != 0;
  };
  Rig::Node node;
  if (given("matrix", 16)) {
    node.matrix = gltf_matrix(source["matrix"].numbers().data());
  } else {
    if (given("translation", 3)) node.translation = source["translation"].vector({});
    if (given("rotation", 4)) node.rotation = Eigen::Quaterniond(source["rotation"].numbers().data());
    if (given("scale", 3)) node.scale = source["scale"].vector({});
  }
  if (const int number = source["mesh"].index(); number != -1) {
    const GltfValue mesh = document.item(document["meshes"], number, "mesh", gltf_node_place(index));
    node.weights = source["weights"].numbers();
    if (node.weights.empty()) node.weights = mesh["weights"].numbers();
  }
  node.visible = source.extension("KHR_node_visibility")["visible"].flag(true);
  return node;
}

/// Those of the default scene, or else of the first, or else all nodes that have no parent.
std::vector<int> gltf_roots(const GltfDocument& document) {
  if (document["scenes"].size() > 0) {
    const int scene = std::max(document["scene"].index(), 0);
    return document.item(document["scenes"], scene, "scene", "/scene")["nodes"].indices();
  }
  std::set<int> children;
  for (const GltfValue node : document["nodes"].items()) {
    for (const int child : node["children"].indices()) children.insert(child);
  }
  std::vector<int> roots;
  for (int i = 0; i < std::ssize(document["nodes"]); ++i) {
    if (!children.contains(i)) roots.push_back(i);
  }
  return roots;
}

}  // namespace

// The nodes must form trees, which rules out cycles, and instances that multiply.
GltfNodeTree::GltfNodeTree(const GltfDocument& document, Rig& rig) : in_rig(document["nodes"].size()) {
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
    const GltfValue node = document.item(document["nodes"], step.node, "node", referrer);
    if (in_rig[step.node]) {
      document.refuse(referrer, fmt::format("node {} has two parents, or is its own ancestor", step.node));
    }
    in_rig[step.node] = in_file.size();
    in_file.push_back(step.node);
    rig.nodes.emplace_back(read_gltf_node(document, step.node)).parent = step.parent;
    queue(node["children"].indices(), in_rig[step.node]);
  }
}

GltfInstances::GltfInstances(const GltfDocument& document, int node) {
  const GltfValue attributes = document["nodes"].at(node).extension("EXT_mesh_gpu_instancing")["attributes"];
  std::optional<std::size_t> count;
  const auto open = [&](std::optional<GltfAccessor>& accessor, const std::string& key, int components) {
    if (attributes[key].index() == -1) return;
    const std::size_t size =
        accessor.emplace(document, attributes[key].index(), components, gltf_node_place(node)).size();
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
