#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "batch/hints/causes.hpp"

namespace glint {

std::vector<ProbedHit> hits_seen_by(const Camera& camera, const SceneDescription& scene,
                                    const std::string& simd, int count) {
  SceneDescription bare{
      .camera = camera,
      .settings = {.width = scene.settings.width, .height = scene.settings.height, .max_depth = 0},
      .textures = scene.textures,
      .materials = scene.materials,
      .objects = scene.objects};
  if (camera.type == Camera::Type::equirectangular) {
    bare.settings.width = 64;
    bare.settings.height = 32;
  }
  for (Material& material : bare.materials) {
    if (camera.cull_backfaces || !material.is_single_sided()) continue;
    MaterialDraft two_sided = material.draft();
    two_sided.single_sided = false;
    material = two_sided;
  }
  std::vector<ProbedHit> hits;
  TileRenderer(bare, simd).glance(count, [&](const std::vector<ProbedRay>& tree) {
    if (tree[0].hit) hits.push_back(*tree[0].hit);
    return true;
  });
  return hits;
}

std::optional<std::size_t> object_around(const Vec3& point, const SceneDescription& scene,
                                         const std::string& simd) {
  const auto may_hold_it = [&](const Object& object) {
    const Bounds bounds = bounds_of(object.shape).transformed(*object.transform);
    return !bounds.empty() && min(max(point, bounds.low), bounds.high) == point;
  };
  if (std::ranges::none_of(scene.objects, may_hold_it)) return std::nullopt;
  constexpr int rays = 256;
  const auto hits = hits_seen_by({.type = Camera::Type::equirectangular, .eye = point}, scene, simd, rays);
  if (hits.size() < rays) return std::nullopt;
  // Not all rays, since a floor may cut through the object.
  std::map<std::size_t, int> shares;
  for (const ProbedHit& hit : hits) ++shares[hit.object];
  for (const auto& [object, share] : shares) {
    if (share > rays / 3 && may_hold_it(scene.objects[object])) return object;
  }
  return std::nullopt;
}

std::string hint_name(std::string_view kind, std::string_view name, std::size_t index) {
  if (name.empty()) return fmt::format("{} {}", kind, index);
  return name.starts_with('/') ? fmt::format("{} {}", kind, name) : fmt::format("{} \"{}\"", kind, name);
}

}  // namespace glint
