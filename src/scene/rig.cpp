#include "scene/rig.hpp"

#include "base/limits.hpp"

// Interpolation follows appendix C of the glTF 2.0 specification.
namespace glint {
namespace {

Eigen::Quaterniond quaternion_of(std::span<const double> xyzw) {
  return {xyzw[3], xyzw[0], xyzw[1], xyzw[2]};
}

std::vector<double> channel_at(const Rig::Channel& channel, double seconds) {
  using enum Rig::Channel::Curve;
  const std::vector<double>& times = *channel.times;
  const std::size_t parts = channel.curve == cubic ? 3 : 1;
  const std::size_t width = channel.values->size() / (times.size() * parts);
  const auto part = [&](std::size_t key, std::size_t which) {
    return std::span(*channel.values).subspan((key * parts + which) * width, width);
  };
  // Files hold times as floats, so a key that is meant to fall on a frame may lie just after it.
  const auto next =
      static_cast<std::size_t>(std::ranges::upper_bound(times, seconds * (1 + 0x1p-22)) - times.begin());
  const std::size_t key = std::max<std::size_t>(next, 1) - 1;
  const auto from = part(key, parts / 2);
  std::vector<double> values(from.begin(), from.end());
  if (next == 0 || next == times.size() || channel.curve == step) return values;

  const auto to = part(next, parts / 2);
  const double span = times[next] - times[key];
  const double t = std::max((seconds - times[key]) / span, 0.0);
  if (channel.curve == linear && channel.property == Rig::Channel::Property::rotation) {
    const Eigen::Quaterniond turn = quaternion_of(from).normalized().slerp(t, quaternion_of(to).normalized());
    return {turn.x(), turn.y(), turn.z(), turn.w()};
  }
  for (std::size_t i = 0; i < width; ++i) {
    if (channel.curve == linear) {
      values[i] += (to[i] - from[i]) * t;
    } else {
      const double slopes = part(key, 2)[i] * (1 - t) - part(next, 0)[i] * t;
      values[i] += (to[i] - from[i]) * t * t * (3 - 2 * t) + slopes * span * t * (1 - t);
    }
  }
  return values;
}

void set_property(Rig::Node& node, Rig::Channel::Property property, std::vector<double> values) {
  using enum Rig::Channel::Property;
  switch (property) {
    case translation: node.translation = {values[0], values[1], values[2]}; break;
    case rotation: node.rotation = quaternion_of(values); break;
    case scale: node.scale = {values[0], values[1], values[2]}; break;
    case weights: node.weights = std::move(values); return;
    case visible: node.visible = values[0] != 0; return;
  }
  node.matrix.reset();
}

}  // namespace

std::vector<NodePose> pose_nodes(const Rig& rig, double seconds) {
  std::vector<Rig::Node> nodes = rig.nodes;
  for (const Rig::Channel& channel : rig.channels)
    set_property(nodes[channel.node], channel.property, channel_at(channel, seconds));
  std::vector<NodePose> poses;
  poses.reserve(nodes.size());
  for (Rig::Node& node : nodes) {
    NodePose pose{
        node.matrix ? *node.matrix : Transform::from_pose(node.translation, node.rotation, node.scale),
        std::move(node.weights), node.visible};
    if (node.parent) {
      pose.to_model = poses[*node.parent].to_model * pose.to_model;
      pose.visible = pose.visible && poses[*node.parent].visible;
    }
    poses.push_back(std::move(pose));
  }
  return poses;
}

std::optional<Mesh> posed_mesh(Mesh mesh, const Rig::Body& body, std::span<const NodePose> nodes) {
  std::vector<Transform> joints;
  joints.reserve(body.joints.size());
  for (const auto& [node, unbind] : body.joints)
    joints.push_back(node ? nodes[*node].to_model * unbind : unbind);
  mesh = deformed(std::move(mesh), *body.deformation, nodes[body.weights_node].weights, joints);
  const auto is_valid = [](const Vec3& p) {
    return is_finite(p) && max_component(abs(p)) <= limits::coordinate;
  };
  if (!std::ranges::all_of(mesh.positions, is_valid)) return std::nullopt;
  return mesh;
}

Transform piece_transform(const Rig& rig, const Rig::Piece& piece, std::span<const NodePose> nodes) {
  return rig.bodies[piece.body].skinned ? piece.inner : nodes[piece.node].to_model * piece.inner;
}

}  // namespace glint
