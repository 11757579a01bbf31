#include "prepare/prepared_scene.hpp"

#include "base/stop.hpp"
#include "prepare/displacement.hpp"
#include "prepare/materials.hpp"
#include "prepare/strand_objects.hpp"
#include "prepare/volumes.hpp"
#include "scene/animation.hpp"
#include "shading/lookups.hpp"
#include "solids/solid_set.hpp"

namespace glint {

class GeometryCache {
 public:
  explicit GeometryCache(const SceneDescription& rest) : space_(RenderSpace::of(rest)), strands_(rest) {}

  void change_view(const SceneDescription& rest) {
    space_ = RenderSpace::of(rest);
    geometry_.reset();
  }

  /// Fills in the tables' space, textures and geometry.
  void furnish(const SceneDescription& scene, const std::string& simd, PreparedScene& prepared) {
    if (!textures_)
      textures_ = std::make_shared<std::vector<TextureRecord>>(prepare_textures(scene.textures));
    prepared.tables.space = space_;
    prepared.tables.textures = textures_;
    prepared.tables.geometry = geometry_;
    if (!geometry_ || scene.objects_move) {
      auto displaced = displace_objects(scene, *textures_, displaced_);
      strands_.complete(scene, prepared.tables, simd, displaced);
      const std::vector<Object>& objects = displaced ? *displaced : scene.objects;
      Geometry geometry = build_geometry(objects, space_, scene.objects_move, prototypes_);
      geometry.solids = gather_solids(objects, geometry.first_ids, space_.from_world(), closed_meshes_);
      prepared.tables.geometry = std::make_shared<Geometry>(std::move(geometry));
      if (!scene.objects_move) geometry_ = prepared.tables.geometry;
    }
  }

  MatterCache matters;

 private:
  RenderSpace space_;
  std::shared_ptr<const std::vector<TextureRecord>> textures_;
  std::shared_ptr<const Geometry> geometry_;
  PrototypeCache prototypes_;
  ClosedMeshes closed_meshes_;
  DisplacementCache displaced_;
  StrandObjects strands_;
};

std::shared_ptr<GeometryCache> make_geometry_cache(const SceneDescription& rest) {
  return std::make_shared<GeometryCache>(rest);
}

void change_view(GeometryCache& cache, const SceneDescription& rest) { cache.change_view(rest); }

namespace {

/// Without its sky table.
PreparedScene prepare_moment(const SceneDescription& scene, const std::string& simd, GeometryCache& cache) {
  PreparedScene prepared;
  cache.furnish(scene, simd, prepared);
  SceneTables& tables = prepared.tables;
  const bool paths = prepared.finds_light_by_chance = scene.settings.integrator == Integrator::path;
  if (!paths) tables.coherence = Coherence::high;
  tables.materials = prepare_materials(scene, tables.space.scale);
  tables.uses_object_space =
      std::ranges::any_of(*tables.textures, [](const TextureRecord& each) { return !each.by_uv_alone; }) ||
      std::ranges::any_of(tables.materials.records, [](const Material& each) {
        return each.get<part::Relief>().bump.texture != no_texture;
      });
  // Whitted's stored references hold the noise of samples by area.
  tables.lights = prepare_lights(scene.lights, tables.space, *tables.textures, paths);
  prepared.light_groups = group_lights(tables.lights);
  tables.environment = prepare_environment(scene.environment);
  tables.ambient = scene.ambient;
  prepare_volumes(scene, cache.matters, tables);
  tables.ambient_occlusion = scene.ambient_occlusion;
  tables.depth_cue = scene.depth_cue;
  if (!scene.pass_lights.empty())
    prepared.pass_tables.emplace(tables).lights =
        prepare_lights(scene.pass_lights, tables.space, *tables.textures, paths);
  prepared.lens = prepare_lens(scene.camera, scene.settings, tables.space);
  prepared.settings = scene.settings;
  prepared.ids = ObjectIds(scene.objects);
  if (paths) prepared.emitters = collect_emitters(tables, simd);
  return prepared;
}

/// As many as keep the work of preparing them near that of two million primitives.
std::size_t moment_count(const SceneDescription& scene, const PreparedScene& still) {
  constexpr std::size_t budget = 2'000'000, fewest = 8, most = 256;
  std::size_t work =
      1 + scene.objects.size() + scene.materials.size() + scene.lights.size() + still.emitters.list.size();
  if (scene.objects_move) work += still.tables.geometry->first_ids.back() + deformed_triangles(scene);
  if (deformed_triangles(scene) > 0) {
    for (const Pelt& pelt : pelts_of(scene.objects))
      work += std::size_t{1} * pelt.style->count * pelt.style->segments;
  }
  return std::bit_floor(std::clamp(budget / work, fewest, most));
}

}  // namespace

PreparedScene prepare_scene(const SceneDescription& scene, const std::string& simd, GeometryCache* cache) {
  std::optional<GeometryCache> own_cache;
  if (cache == nullptr) cache = &own_cache.emplace(scene);
  PreparedScene prepared = prepare_moment(scene, simd, *cache);
  if (prepared.finds_light_by_chance) {
    prepared.sky = SkyTable(scene.environment, std::bind_front(GLINT_KERNEL_FOR(simd, read_sky_row),
                                                               std::cref(prepared.tables.environment)));
  }
  if (scene.settings.dimensions)
    prepared.dimensions = measure_dimensions(scene, prepared.lens, prepared.tables.space);
  const std::size_t moments = has_motion_blur(scene) ? moment_count(scene, prepared) : 0;
  for (std::size_t i = 0; i < moments; ++i) {
    stop_if_asked();
    const double share = (static_cast<double>(i) + 0.5) / static_cast<double>(moments);
    prepared.moments.push_back(prepare_moment(pose_within_exposure(scene, share), simd, *cache));
    prepared.moments.back().sky = prepared.sky;
  }
  return prepared;
}

}  // namespace glint
