#include "formats/models/nodes/node_model.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"

namespace glint {
namespace {

/// "rock_" and 2 for "Rock_LOD2", as game engines name levels of detail.
std::optional<std::pair<std::string, int>> named_detail(const std::string& name) {
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  if (digits == name.size() || name.size() - digits > 2) return std::nullopt;
  std::string stem = lowercase(name.substr(0, digits));
  if (stem.ends_with('_')) stem.pop_back();
  if (!stem.ends_with("lod")) return std::nullopt;
  stem.resize(stem.size() - 3);
  const bool within_word =
      !stem.empty() && stem.back() >= 'a' && stem.back() <= 'z' && name[stem.size()] == 'l';
  return within_word ? std::nullopt : std::optional(std::pair(stem, std::stoi(name.substr(digits))));
}

/// Leaves out what has a sibling of finer detail, and Unreal's collision hulls unless there is nothing else.
void drop_stand_ins(std::vector<NodeModel::Use>& uses) {
  std::map<std::pair<const PartNode*, std::string>, int> finest;
  const auto is_coarse = [&](const NodeModel::Use& use) {
    bool coarse = false;
    for (const PartNode* part = use.part.get(); part != nullptr; part = part->parent.get()) {
      const auto detail = named_detail(part->name);
      if (!detail) continue;
      int& level = finest.try_emplace({part->parent.get(), detail->first}, detail->second).first->second;
      level = std::min(level, detail->second);
      coarse = coarse || level < detail->second;
    }
    return coarse;
  };
  std::ranges::for_each(uses, is_coarse);
  std::erase_if(uses, is_coarse);
  const auto is_hull = [](const NodeModel::Use& use) {
    return std::ranges::any_of(std::array{"UCX_", "UBX_", "UCP_", "USP_"},
                               [&](const char* prefix) { return use.name.starts_with(prefix); });
  };
  if (!std::ranges::all_of(uses, is_hull)) std::erase_if(uses, is_hull);
}

/// Leaves out what is hidden all the time, unless everything is.
void drop_hidden(NodeModel& source) {
  Rig& rig = source.nodes.rig;
  std::vector<bool> shown(rig.nodes.size());
  for (const Rig::Channel& channel : rig.channels) {
    if (channel.property == Rig::Channel::Property::visible) shown[channel.node] = true;
  }
  for (std::size_t i = 0; i < shown.size(); ++i) {
    const std::optional<std::size_t> parent = rig.nodes[i].parent;
    shown[i] = (shown[i] || rig.nodes[i].visible) && (!parent || shown[*parent]);
  }
  const auto is_hidden = [&](const NodeModel::Use& use) { return !shown[use.node]; };
  if (source.uses.empty() || !std::ranges::all_of(source.uses, is_hidden)) {
    std::erase_if(source.uses, is_hidden);
    return;
  }
  source.file.warn(fmt::format("{}: all its meshes are hidden; showing them", source.file.name()));
  for (Rig::Node& node : rig.nodes) node.visible = true;
}

/// One body for each mesh that is stored.
struct BodyPlan {
  const NodeModel::Use* use;
  CornerMeshNeeds needs;
  bool keeps_changing = false;
};

Object make_body(const NodeModel& source, const BodyPlan& plan, std::span<const NodePose> poses,
                 Rig::Body& body) {
  auto [mesh, deformation] = joined_mesh(source.meshes[plan.use->mesh], plan.needs, source.file);
  body = {.deformation = std::make_shared<const Deformation>(std::move(deformation)),
          .weights_node = plan.use->node,
          .joints = plan.use->joints,
          .skinned = !plan.use->joints.empty()};
  if (!plan.keeps_changing) {
    std::optional<Mesh> posed = posed_mesh(std::move(mesh), body, poses);
    if (!posed) fail("{}: mesh {}: {}", source.file.name(), quoted_word(plan.use->name), invalid_position);
    mesh = std::move(*posed);
    body.deformation = nullptr;
  }
  // All vertices are in use, so they keep the numbers by which the deformation knows them.
  Object object = mesh_object(std::move(mesh), {.compute_normals = false}, {});
  body.mesh = std::get<MeshShape>(object.shape).mesh;
  return object;
}

}  // namespace

Model NodeModel::finish() {
  std::erase_if(uses, [&](const Use& use) { return meshes[use.mesh].faces.sizes.empty(); });
  drop_hidden(*this);
  drop_stand_ins(uses);
  Rig& rig = nodes.rig;
  const std::vector<NodePose> poses = pose_nodes(rig, 0);
  std::set<std::size_t> morphing;
  for (const Rig::Channel& channel : rig.channels) {
    if (channel.property == Rig::Channel::Property::weights) morphing.insert(channel.node);
  }

  // Uses share a body if nothing deforms it, and their materials lie equally far apart.
  std::map<std::tuple<std::size_t, std::vector<std::uint32_t>, const Use*>, std::size_t> bodies;
  std::vector<BodyPlan> plans;
  std::size_t triangles = 0;
  for (const Use& use : uses) {
    CornerMeshNeeds needs{use.name, use.materials};
    const std::uint32_t first = std::ranges::min(use.materials);
    for (std::uint32_t& material : needs.materials) material -= first;
    for (const double weight : poses[use.node].weights)
      needs.targets.push_back(weight != 0 || morphing.contains(use.node));
    if (!use.joints.empty()) needs.spare_joint = use.joints.size() - 1;
    const bool deforms = needs.spare_joint || std::ranges::count(needs.targets, true) > 0;
    const auto [entry, is_new] =
        bodies.try_emplace({use.mesh, needs.materials, deforms ? &use : nullptr}, plans.size());
    rig.pieces.push_back({use.node, entry->second});
    if (!is_new) continue;
    const Polygons& faces = meshes[use.mesh].faces;
    // A morph target takes about as much room as the mesh.
    triangles +=
        (faces.corners.size() - 2 * faces.sizes.size()) * (1 + std::ranges::count(needs.targets, true));
    plans.push_back({&use, std::move(needs), nodes.plays && deforms});
  }
  require_triangles_within_limit(triangles, file);
  rig.bodies.resize(plans.size());
  std::vector<Object> shared(plans.size());
  for_each_in_parallel(plans.size(),
                       [&](std::size_t i) { shared[i] = make_body(*this, plans[i], poses, rig.bodies[i]); });

  Model model{.repertoire = nodes.repertoire, .own_axes = poses.front().to_model};
  for (std::size_t i = 0; i < uses.size(); ++i) {
    Object object = shared[rig.pieces[i].body];
    object.material += static_cast<int>(std::ranges::min(uses[i].materials));
    object.name = uses[i].name;
    object.part = uses[i].part;
    place_object(model, std::move(object),
                 nodes.plays ? Transform() : piece_transform(rig, rig.pieces[i], poses), file);
  }
  images.decode(model);
  add_classic_materials(model, materials);
  if (nodes.plays) model.rig = std::make_shared<const Rig>(std::move(rig));
  return model;
}

}  // namespace glint
