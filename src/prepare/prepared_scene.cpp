#include "prepare/prepared_scene.hpp"

#include "prepare/materials.hpp"
#include "prepare/moments.hpp"
#include "shading/lookups.hpp"

namespace glint {

void set_lights(const SceneDescription& scene, PreparedScene& prepared) {
  SceneTables& tables = prepared.tables;
  // Whitted's stored references hold the noise of samples by area.
  const bool by_solid_angle = prepared.finds_light_by_chance;
  tables.lights = prepare_lights(scene.lights, tables.space, *tables.textures, by_solid_angle);
  prepared.light_groups = std::make_shared<const LightGroups>(group_lights(tables.lights));
  if (!scene.pass_lights.empty())
    prepared.pass_tables.emplace(tables).lights =
        prepare_lights(scene.pass_lights, tables.space, *tables.textures, by_solid_angle);
}

PreparedScene prepare_scene(const SceneDescription& scene, const std::string& simd, GeometryCache* cache) {
  std::optional<GeometryCache> own_cache;
  if (cache == nullptr) cache = &own_cache.emplace(scene);
  PreparedScene prepared{.tables = cache->start_tables(scene), .settings = scene.settings};
  SceneTables& tables = prepared.tables;
  prepared.lens = prepare_lens(scene.camera, scene.settings, tables.space);
  std::optional<MomentMaker> moments;
  if (has_motion_blur(scene)) {
    moments.emplace(scene, simd, *cache, prepared);
  } else {
    cache->add_geometry(scene, simd, tables);
  }

  const bool paths = prepared.finds_light_by_chance = scene.settings.integrator == Integrator::path;
  if (!paths) tables.coherence = Coherence::high;
  tables.set_materials(prepare_materials(scene, tables.space.scale));
  tables.uses_object_space =
      std::ranges::any_of(*tables.textures, [](const TextureRecord& each) { return !each.by_uv_alone; }) ||
      std::ranges::any_of(tables.materials->records, [](const Material& each) {
        return each.get<part::Relief>().bump.texture != no_texture;
      });
  tables.environment = prepare_environment(scene.environment);
  tables.ambient = scene.ambient;
  prepare_volumes(scene, fillings_of(scene), scene.frame, cache->matters, tables);
  tables.ambient_occlusion = scene.ambient_occlusion;
  tables.depth_cue = scene.depth_cue;
  set_lights(scene, prepared);
  prepared.ids = ObjectIds(scene.objects);
  if (paths) {
    prepared.emitters = std::make_shared<const Emitters>(list_emitters(tables, simd), *tables.geometry);
    prepared.sky = SkyTable(scene.environment, std::bind_front(GLINT_KERNEL_FOR(simd, read_sky_row),
                                                               std::cref(tables.environment)));
  }
  if (scene.settings.dimensions) prepared.dimensions = measure_dimensions(scene, prepared.lens, tables.space);
  if (moments) prepared.moments = moments->make();
  return prepared;
}

}  // namespace glint
