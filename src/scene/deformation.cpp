#include "scene/deformation.hpp"

#include "scene/normals.hpp"

namespace glint {
namespace {

void morph(Mesh& mesh, const Deformation& deformation, std::span<const double> weights) {
  bool changed = false;
  for (std::size_t target = 0; target < std::min(weights.size(), deformation.targets.size()); ++target) {
    const double weight = weights[target];
    if (weight == 0) continue;
    changed = true;
    for (const auto& [vertex, position, normal, tangent] : deformation.targets[target]) {
      mesh.positions[vertex] += position.as<double>() * weight;
      const auto share = static_cast<float>(std::clamp(weight, -1e9, 1e9));
      if (!mesh.normals.empty()) mesh.normals[vertex] += normal * share;
      if (!mesh.tangents.empty()) mesh.tangents[vertex].direction += tangent * share;
    }
  }
  if (!changed) return;
  for (Vec3f& normal : mesh.normals) normal = unit_normal(normal.as<double>());
  for (Tangent& tangent : mesh.tangents) tangent.direction = unit_normal(tangent.direction.as<double>());
}

/// A mirror image has its triangles wound the other way round.
void turn_inside_out(Mesh& mesh) {
  for (Triangle& triangle : mesh.triangles) std::swap(triangle[1], triangle[2]);
  for (Tangent& tangent : mesh.tangents) tangent.handedness = -tangent.handedness;
}

void skin(Mesh& mesh, std::span<const Deformation::Influence> influences, std::span<const Transform> joints) {
  std::vector<Transform> for_normals;
  for_normals.reserve(joints.size());
  for (const Transform& joint : joints) for_normals.push_back(joint.for_normals());
  std::vector<double> joint_weights(joints.size());
  for (auto next = influences.begin(); next != influences.end();) {
    const std::uint32_t vertex = next->vertex;
    const Vec3 own_normal = mesh.normals.empty() ? Vec3{} : Vec3(mesh.normals[vertex].as<double>());
    Vec3 position, normal, tangent;
    double total = 0;
    for (; next != influences.end() && next->vertex == vertex; ++next) {
      const Transform& joint = joints[next->joint];
      const double weight = next->weight;
      position += joint.point(mesh.positions[vertex]) * weight;
      normal += normalized(for_normals[next->joint].vector(own_normal)) * weight;
      if (!mesh.tangents.empty())
        tangent += joint.vector(mesh.tangents[vertex].direction.as<double>()) * weight;
      total += weight;
      joint_weights[next->joint] += weight;
    }
    if (total == 0) continue;
    mesh.positions[vertex] = position / total;
    if (!mesh.normals.empty()) mesh.normals[vertex] = unit_normal(normal);
    if (!mesh.tangents.empty()) mesh.tangents[vertex].direction = unit_normal(tangent);
  }
  double mirrored = 0;
  for (std::size_t i = 0; i < joints.size(); ++i)
    mirrored += joints[i].determinant() < 0 ? joint_weights[i] : -joint_weights[i];
  if (mirrored > 0) turn_inside_out(mesh);
}

}  // namespace

Mesh deformed(Mesh mesh, const Deformation& deformation, std::span<const double> weights,
              std::span<const Transform> joints) {
  morph(mesh, deformation, weights);
  if (!joints.empty()) skin(mesh, deformation.influences, joints);
  return mesh;
}

}  // namespace glint
