#include "prepare/emitters.hpp"

namespace glint {
namespace {

/// Keeps the list small when a glowing mesh has many instances.
constexpr std::size_t max_emitters = 1 << 22;

void add_emitter(Emitters& emitters, const Emitter& emitter, double area) {
  const double weight = area * (emitter.radiance.x + emitter.radiance.y + emitter.radiance.z) / 3;
  if (!(weight > 0)) return;
  emitters.list.push_back(emitter);
  emitters.cumulative.push_back((emitters.cumulative.empty() ? 0 : emitters.cumulative.back()) + weight);
}

void add_glowing_triangles(Emitters& emitters, const Placement& placement,
                           const MaterialRecord* first_material) {
  const Mesh& mesh = *placement.mesh()->mesh;
  const bool own_materials = placement.mesh()->has_face_materials();
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    const MaterialRecord& material = first_material[own_materials ? mesh.material_offsets[i] : 0];
    if ((material.features & feature::even_emission) == 0) continue;
    const Vec3 corner = placement.to_render.point(mesh.positions[mesh.triangles[i][0]]);
    const Vec3 u = placement.to_render.point(mesh.positions[mesh.triangles[i][1]]) - corner;
    const Vec3 v = placement.to_render.point(mesh.positions[mesh.triangles[i][2]]) - corner;
    add_emitter(emitters, {corner.as<float>(), {u.as<float>(), v.as<float>()}, 0, material.ke.value},
                length(cross(u, v)) / 2);
  }
}

}  // namespace

Emitters collect_emitters(const SceneTables& tables) {
  Emitters emitters;
  const std::vector<std::uint32_t> features = tables.object_features();
  emitters.listed.resize(features.size());
  for (std::size_t i = 0; i < features.size(); ++i) {
    if ((features[i] & feature::even_emission) == 0) continue;
    const Placement& placement = tables.geometry->placements[i];
    const MaterialRecord& material = tables.materials.records[placement.material & material_flag::index];
    const auto* sphere = std::get_if<Sphere>(&placement.shape);
    if (sphere != nullptr && placement.instance < 0) {
      const double radius = sphere->radius * length(placement.to_render.row(0));
      add_emitter(emitters,
                  {placement.to_render.point(sphere->center).as<float>(),
                   {},
                   static_cast<float>(radius),
                   material.ke.value},
                  4 * pi * radius * radius);
      emitters.listed[i] = true;
    } else if (placement.mesh() != nullptr &&
               emitters.list.size() + placement.mesh()->mesh->triangles.size() <= max_emitters) {
      add_glowing_triangles(emitters, placement, &material);
      emitters.listed[i] = true;
    }
  }
  if (emitters.list.empty()) return emitters;
  const double total = emitters.cumulative.back();
  for (double& share : emitters.cumulative) share /= total;
  emitters.density_scale = static_cast<float>(1 / total);
  return emitters;
}

}  // namespace glint
