#include "scene/fillings.hpp"

#include <map>
#include <set>

#include "base/fail.hpp"
#include "media/field.hpp"
#include "media/grid.hpp"
#include "scene/keyframes.hpp"

namespace glint {
namespace {

/// Calls visit(index of an object, index of the one that gives its place and bounds) for each surface.
void for_each_solid_surface(const std::vector<Object>& objects,
                            const std::function<void(std::size_t, std::size_t)>& visit) {
  for (std::size_t i = 0, whole = 0; i < objects.size(); ++i) {
    if (!objects[i].is_piece) whole = i;
    if (!std::holds_alternative<Volume>(objects[i].shape)) visit(i, whole);
  }
}

/// It has no bounds but those of its density.
Filling atmosphere_filling(const SceneDescription& scene) {
  const int index = scene.materials[*scene.atmosphere].get<part::VaryingMedium>().density.texture;
  const MediumField* field = index != no_texture ? scene.textures[index].field.get() : nullptr;
  if (field == nullptr || !field->grid)
    fail("{}: an atmosphere that varies or glows needs a grid as its density; use a volume instead",
         scene.source_files.front());
  return {*scene.atmosphere,
          field->grid->bounds().transformed(scene.textures[index].transform.inverse()),
          {},
          "the atmosphere"};
}

}  // namespace

Bounds VolumeGrids::bounds() const {
  Bounds all;
  for (const auto& grid : {density, temperature}) {
    if (grid && grid->range().magnitude() > 0) all.include(grid->bounds());
  }
  return all.empty() ? density->bounds() : all;
}

bool VolumeGrids::is_empty() const {
  return density->range().magnitude() == 0 && !(temperature && temperature->range().magnitude() > 0);
}

bool holds_varying_medium(const Material& material) {
  const auto& glass = material.get<part::Specular>();
  return material.has<part::VaryingMedium>() && glass.has_inside() &&
         (glass.kt.value != Color{} || glass.transmission.value > 0 ||
          traits_of(material.get<part::Gloss>().model).literal || material.has<part::Mix>());
}

std::vector<Filling> fillings_among(const SceneDescription& scene, const std::vector<Object>& objects) {
  std::vector<Filling> fillings;
  for (std::size_t i = 0; i < objects.size(); ++i) {
    const Object& object = objects[i];
    if (const auto* volume = std::get_if<Volume>(&object.shape))
      fillings.push_back({object.material, volume->box, *object.transform, object.name, i, volume});
  }
  if (std::ranges::none_of(scene.materials, holds_varying_medium)) return fillings;
  std::map<int, std::size_t> places;
  for_each_solid_surface(objects, [&](std::size_t index, std::size_t whole_index) {
    const Object &object = objects[index], &whole = objects[whole_index];
    std::set<std::uint32_t> offsets{0};
    if (const auto* mesh = std::get_if<MeshShape>(&object.shape);
        mesh != nullptr && mesh->has_face_materials())
      offsets = {mesh->mesh->material_offsets.begin(), mesh->mesh->material_offsets.end()};
    for (const std::uint32_t offset : offsets) {
      const int material = object.material + static_cast<int>(offset);
      if (!holds_varying_medium(scene.materials[material]) || material == scene.atmosphere) continue;
      const Bounds bounds = bounds_of(whole.shape);
      if (std::holds_alternative<Plane>(whole.shape))
        fail("{}: {}: a medium that varies or glows needs a solid with bounds, such as a box",
             scene.source_files.front(), whole.name);
      const bool in_world = scene.materials[material].get<part::VaryingMedium>().fields_in_world;
      const auto [place, is_new] = places.try_emplace(material, fillings.size());
      if (is_new)
        fillings.push_back(
            {material, {}, in_world ? Transform() : *whole.transform, whole.name, whole_index});
      Filling& filling = fillings[place->second];
      filling.box.include(filling.transform == *whole.transform
                              ? bounds
                              : bounds.transformed(filling.transform.inverse() * *whole.transform));
    }
  });
  return fillings;
}

std::vector<Filling> fillings_of(const SceneDescription& scene) {
  std::vector<Filling> fillings = fillings_among(scene, scene.objects);
  if (scene.atmosphere && holds_varying_medium(scene.materials[*scene.atmosphere]))
    fillings.push_back(atmosphere_filling(scene));
  return fillings;
}

void part_fillings(SceneDescription& scene, const Animation& animation) {
  if (std::ranges::none_of(scene.materials, holds_varying_medium)) return;
  std::map<std::size_t, std::size_t> motions;
  for (const Animation::MovingObject& moving : animation.objects) motions[moving.object] = moving.motion + 1;
  std::map<std::vector<double>, int> copies;  // By material, motion and transform.
  std::set<int> taken;
  for_each_solid_surface(scene.objects, [&](std::size_t index, std::size_t whole) {
    Object& object = scene.objects[index];
    const Material material = scene.materials[object.material];
    const auto* mesh = std::get_if<MeshShape>(&object.shape);
    if (!holds_varying_medium(material) || material.get<part::VaryingMedium>().fields_in_world ||
        (mesh != nullptr && mesh->has_face_materials()))
      return;
    const Transform& map = *scene.objects[whole].transform;
    std::vector<double> key(map.linear.data(), map.linear.data() + 9);
    key.insert(key.end(), {map.offset.x(), map.offset.y(), map.offset.z(),
                           static_cast<double>(object.material), static_cast<double>(motions[whole])});
    const auto [copy, is_new] = copies.try_emplace(key, object.material);
    if (is_new && !taken.insert(object.material).second) {
      copy->second = static_cast<int>(scene.materials.size());
      scene.materials.push_back(material);
    }
    object.material = copy->second;
  });
  fillings_of(scene);  // For its errors.
}

}  // namespace glint
