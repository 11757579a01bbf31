#include "stage/studio.hpp"

#include "stage/framing.hpp"

namespace glint {
namespace {

/// Soft shadows and occlusion take one ray a sample, and would be grainy with fewer samples than this.
constexpr int fewest_samples_for_soft_light = 8;

struct StudioLight {
  const char* name;
  Vec3 from;  ///< Right of, above and behind the camera.
  float brightness;
  double angle;
};

const std::array<StudioLight, 3> studio_rig{{
    {"key", {-0.65, 0.62, 0.55}, 0.95F, 18},
    {"fill", {0.8, -0.1, 0.6}, 0.17F, 40},
    {"rim", {0.7, 0.4, -0.7}, 0.6F, 20},
}};

}  // namespace

void add_studio_lights(SceneDescription& scene) {
  const Camera& camera = scene.camera;
  const Transform to_world = Transform::from_columns(camera.image_right(), camera.image_up(), -camera.look);
  const bool soft = scene.settings.samples >= fewest_samples_for_soft_light;
  scene.lights.clear();
  for (const StudioLight& light : studio_rig) {
    scene.lights.push_back({.type = Light::Type::directional,
                            .name = light.name,
                            .color = Color::all(light.brightness),
                            .direction = -normalized(to_world.vector(light.from)),
                            .angle = soft ? light.angle : 0,
                            .samples = 1});
  }
}

std::optional<AmbientOcclusion> studio_occlusion(const SceneDescription& scene) {
  if (scene.settings.samples < fewest_samples_for_soft_light) return std::nullopt;
  const Bounds bounds = tight_bounds(scene.objects);
  if (bounds.empty() || length(bounds.size()) == 0) return std::nullopt;
  return AmbientOcclusion{.samples = 1, .distance = 0.15 * length(bounds.size())};
}

Environment studio_backdrop(Vec3 up_axis, Vec3 look) {
  // From below, a light grey subject would be lost against the bright sky.
  if (dot(look, up_axis) > std::sin(radians(15))) up_axis = -up_axis;
  const Vec3 right = perpendicular(up_axis);
  return {.type = Environment::Type::gradient,
          .zenith = Color::all(0.6F),
          .horizon = Color::all(0.2F),
          .ground = Color::all(0.04F),
          .rotation = Transform::from_columns(right, up_axis, cross(right, up_axis))};
}

}  // namespace glint
