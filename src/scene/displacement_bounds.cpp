#include "scene/displacement_bounds.hpp"

#include <map>
#include <set>

#include "base/fail.hpp"
#include "base/limits.hpp"

namespace glint {
namespace {

bool displaces(const Material& material) {
  return material.get<part::Relief>().displacement.texture != no_texture;
}

void include_material(const SceneDescription& scene, const Material& material, Displacement& total) {
  if (!displaces(material)) return;
  const auto& relief = material.get<part::Relief>();
  const Texture& texture = scene.textures[relief.displacement.texture];
  const float height = std::abs(relief.displacement.value) * largest_value(texture);
  total = {std::max(total.subdivisions, relief.subdivisions), std::max<double>(total.height, height)};
}

}  // namespace

std::vector<Displacement> displacements_of(const SceneDescription& scene, std::span<const Object> objects) {
  std::vector<Displacement> result(objects.size());
  if (std::ranges::none_of(scene.materials, displaces)) return result;
  std::map<std::pair<const Mesh*, int>, Displacement> of_meshes;
  for (std::size_t i = 0; i < result.size(); ++i) {
    const Object& object = objects[i];
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape == nullptr || !shape->has_face_materials()) {
      include_material(scene, scene.materials[object.material], result[i]);
      continue;
    }
    const auto [known, is_new] = of_meshes.try_emplace({shape->mesh.get(), object.material});
    if (is_new) {
      for (const std::uint32_t offset : shape->mesh->material_offsets)
        include_material(scene, scene.materials[object.material + offset], known->second);
    }
    result[i] = known->second;
  }
  return result;
}

void check_displacements(const SceneDescription& scene, const std::function<void(const std::string&)>& warn) {
  const std::vector<Displacement> displacements = displacements_of(scene, scene.objects);
  std::set<int> warned_materials;
  for (std::size_t i = 0; i < displacements.size(); ++i) {
    const int subdivisions = displacements[i].subdivisions;
    if (subdivisions < 0) continue;
    const Object& object = scene.objects[i];
    const std::string place = fmt::format("{}: {}", scene.source_files.front(), object.name);
    const auto* shape = std::get_if<MeshShape>(&object.shape);
    if (shape == nullptr && !std::holds_alternative<Sphere>(object.shape)) {
      if (warned_materials.insert(object.material).second)
        warn(place + R"(: only meshes and spheres are displaced; use "bump" for this shape)");
      continue;
    }
    const std::size_t triangles =
        shape != nullptr ? shape->mesh->triangles.size() : std::size_t{4} * globe_rings * (globe_rings - 1);
    if (std::ldexp(static_cast<double>(triangles), 2 * subdivisions) > limits::triangles) {
      fail("{}: {} subdivisions of {} triangles give more than the limit of {} triangles", place,
           subdivisions, triangles, limits::triangles);
    }
  }
}

}  // namespace glint
