#include "batch/hints/hints.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "batch/hints/causes.hpp"
#include "glint/error.hpp"
#include "scene/keyframes.hpp"
#include "stage/framing.hpp"

namespace glint {
namespace {

/// Whether the numbers are whole and at most 255, with one of at least `least`.
bool looks_like_bytes(const Color& color, float least) {
  const auto is_byte = [](float value) { return value <= 255 && value == std::floor(value); };
  return max_component(color) >= least && is_byte(color.x) && is_byte(color.y) && is_byte(color.z);
}

std::string byte_color_hint(const std::string& owner, const Color& color) {
  return fmt::format(R"({} is [{:g}, {:g}, {:g}], but colours run from 0 to 1; for levels of 0 to 255 write )"
                     R"("#{:02x}{:02x}{:02x}")",
                     owner, color.x, color.y, color.z, static_cast<int>(color.x), static_cast<int>(color.y),
                     static_cast<int>(color.z));
}

std::optional<std::string> find_byte_color(const SceneDescription& scene) {
  for (std::size_t i = 0; i < scene.materials.size(); ++i) {
    const MaterialDraft material = scene.materials[i].draft();
    for (const auto& [key, color] : {std::pair{"kd", &material.kd},
                                     {"ka", material.ka ? &*material.ka : &material.kd},
                                     {"ks", &material.ks},
                                     {"km", &material.km},
                                     {"kt", &material.kt}}) {
      if (!looks_like_bytes(color->value, 16)) continue;
      return byte_color_hint(fmt::format(R"("{}" of {})", key, hint_name("material", material.name, i)),
                             color->value);
    }
  }
  // Light may well be that strong if the exposure makes up for it, or if it has to come in through a window.
  if (scene.settings.display.exposure < -2) return std::nullopt;
  const float least = scene.settings.integrator == Integrator::path ? 128 : 16;
  if (looks_like_bytes(scene.ambient, 16)) return byte_color_hint(R"("ambient")", scene.ambient);
  if (scene.environment.type == Environment::Type::color && looks_like_bytes(scene.environment.color, least))
    return byte_color_hint(R"("background")", scene.environment.color);
  if (scene.environment.type == Environment::Type::gradient &&
      looks_like_bytes(scene.environment.zenith, least))
    return byte_color_hint(R"("zenith" of the background)", scene.environment.zenith);
  if (scene.depth_cue && looks_like_bytes(scene.depth_cue->color, 16))
    return byte_color_hint(R"("color" of the depth cue)", scene.depth_cue->color);
  for (std::size_t i = 0; i < scene.lights.size(); ++i) {
    const Light& light = scene.lights[i];
    const bool fades = light.type == Light::Type::area || light.type == Light::Type::sphere ||
                       light.attenuation != Light{}.attenuation;
    if (fades || light.sky || !looks_like_bytes(light.color, 128)) continue;
    return byte_color_hint(R"("color" of )" + hint_name("light", light.name, i), light.color);
  }
  return std::nullopt;
}

/// A long lens is no slip if the objects fit its view.
std::optional<std::string> find_fov_in_radians(const SceneDescription& scene) {
  const Camera& camera = scene.camera;
  const double fov = 2 * std::atan(camera.window_height / 2) * 180 / std::numbers::pi;
  if (camera.type != Camera::Type::perspective || fov > std::numbers::pi) return std::nullopt;
  if (scene.animation && scene.animation->automatic_camera) return std::nullopt;
  const Bounds bounds = tight_bounds(scene.objects);
  if (!bounds.empty() &&
      length(bounds.size()) < 5 * camera.window_height * length(bounds.center() - camera.eye))
    return std::nullopt;
  // A window that lies beyond the objects is another mistake.
  if (!bounds.empty() && camera.near > length(bounds.center() - camera.eye)) return std::nullopt;
  return fmt::format(
      R"("fov" is in degrees, and {:.4g} shows only a speck of the scene; as radians it would be )"
      R"("fov": {:.3g})",
      fov, fov * 180 / std::numbers::pi);
}

/// What a sample shows of the objects, less what the depth cue and dim ambient light add to everything.
double light_on_objects(const std::vector<ProbedRay>& tree, const SceneDescription& scene) {
  constexpr float default_ambient = 0.1F;
  const bool ambient_is_meant = max_component(scene.ambient) > 2 * default_ambient;
  Color light;
  for (const ProbedRay& ray : tree) {
    light += ray.contribution;
    if (!ray.hit) continue;
    const float kept = ray.hit->depth_cue;
    if (scene.depth_cue) light = light - ray.weight * scene.depth_cue->color * (1 - kept);
    if (!ambient_is_meant) light = light - ray.weight * ray.hit->ambient.value_or(Color{}) * kept;
  }
  return max_component(light) * std::exp2(scene.settings.display.exposure);
}

std::vector<std::string> explain_picture(const SceneDescription& scene, const TileRenderer& renderer,
                                         const RayCounts& rays) {
  const std::int64_t pixels = std::int64_t{scene.settings.width} * scene.settings.height;
  std::vector<ProbedHit> hits;
  bool is_lit = false;
  renderer.glance(static_cast<int>(std::min<std::int64_t>(2 * pixels, 1 << 14)), [&](const auto& tree) {
    // A path that goes on with no hit has been scattered by a medium.
    if (!tree[0].hit) return !(is_lit = tree.size() > 1);
    hits.push_back(*tree[0].hit);
    is_lit = light_on_objects(tree, scene) >= faintest_light;
    return !is_lit;
  });
  if (hits.empty() && rays.camera_hits == 0) {
    const auto cause = explain_empty_picture(scene, renderer.simd());
    return cause ? std::vector{*cause} : std::vector<std::string>{};
  }
  // Fewer say little about the rest.
  constexpr std::size_t fewest_hits = 8;
  if (is_lit || hits.size() < fewest_hits) return {};
  return explain_dark_picture(scene, renderer.simd(), hits);
}

}  // namespace

std::vector<std::string> find_hints(const SceneDescription& scene, const TileRenderer& renderer,
                                    const RayCounts& rays) {
  std::vector<std::string> hints;
  if (auto color = find_byte_color(scene)) hints.push_back(std::move(*color));
  if (auto fov = find_fov_in_radians(scene)) {
    hints.push_back(std::move(*fov));
    return hints;
  }
  try {
    for (std::string& cause : explain_picture(scene, renderer, rays)) hints.push_back(std::move(cause));
  } catch (const Error&) {
    return hints;  // A variant of the scene may pass a limit that the scene itself keeps.
  }
  return hints;
}

}  // namespace glint
