#include "prepare/geometry_cache.hpp"

#include "solids/solid_set.hpp"

namespace glint {

std::shared_ptr<const Geometry> ShapeCaches::layer_of(std::span<const Object> objects,
                                                      std::span<const Role> roles, std::uint32_t layer,
                                                      const RenderSpace& space, const GlideEnds* ends) {
  Geometry geometry = build_layer(objects, roles, layer, space, prototypes, ends);
  std::vector<std::uint32_t> first_ids(roles.size());
  std::ranges::transform(roles, first_ids.begin(), &Role::first_id);
  geometry.solids = gather_solids(objects, first_ids, space.from_world(), closed_meshes);
  return std::make_shared<const Geometry>(std::move(geometry));
}

void GeometryCache::change_view(const SceneDescription& rest) {
  space_ = RenderSpace::of(rest);
  geometry_.reset();
}

SceneTables GeometryCache::start_tables(const SceneDescription& scene) {
  if (!textures_) textures_ = std::make_shared<std::vector<TextureRecord>>(prepare_textures(scene.textures));
  return {.space = space_, .textures = textures_};
}

std::optional<std::vector<Object>> GeometryCache::add_geometry(const SceneDescription& scene,
                                                               const std::string& simd, SceneTables& tables,
                                                               const std::vector<bool>& absent) {
  tables.geometry = geometry_;
  if (geometry_ && !scene.objects_move) return std::nullopt;
  auto derived = displace_objects(scene, scene.objects, *textures_, shapes.displaced);
  strands.plant(tables, simd);
  strands.complete(scene, scene.objects, {}, derived);
  const std::vector<Object>& objects = derived ? *derived : scene.objects;
  Geometry geometry = build_geometry(objects, space_, scene.objects_move, shapes.prototypes, absent);
  geometry.solids =
      gather_solids(objects, geometry.first_ids, space_.from_world(), shapes.closed_meshes, absent);
  tables.geometry = std::make_shared<Geometry>(std::move(geometry));
  if (!scene.objects_move) geometry_ = tables.geometry;
  return derived;
}

}  // namespace glint
