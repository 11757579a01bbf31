#include <utility>

#include "scene/daylight.hpp"
#include "stage/indoors.hpp"
#include "stage/steps.hpp"
#include "stage/studio.hpp"

namespace glint {
namespace {

/// Whether the scene leaves both the camera and all light to glint.
bool is_bare(const Draft& draft) {
  return !draft.lights && !draft.background && draft.settings.find("/ambient") == nullptr &&
         draft.animation.automatic_camera && !draft.has_camera &&
         std::ranges::none_of(draft.scene.materials,
                              [](const Material& material) { return material.emission().value != Color{}; });
}

void light_indoors(Draft& draft) {
  SceneDescription& scene = draft.scene;
  // Paths bring a sun or a sky that somebody chose in through the windows.
  const bool chosen = !draft.animation.studio_lights || draft.background;
  if (chosen && scene.settings.integrator == Integrator::path) return;
  const std::optional<Light> lamp = indoor_lamp(scene);
  if (!lamp) return;
  if (draft.animation.studio_lights && !draft.lights)
    std::erase_if(scene.lights, [](const Light& light) { return !light.sky; });
  scene.lights.push_back(*lamp);
  draft.animation.indoor_lamp = true;
}

/// The sun is a light like any other. Paths find the rest of the sky by themselves.
void add_daylight(Draft& draft) {
  SceneDescription& scene = draft.scene;
  Daylight& day = scene.environment.daylight;
  if (!day.up && draft.animation.automatic_camera) day.up = draft.animation.up_axis;
  const auto sky = std::make_shared<const SkyModel>(scene.environment);
  // With few samples a pixel, more rays a hit keep the grain down.
  const int samples = day.samples.value_or(std::clamp(64 / scene.settings.samples, 4, 32));
  if (const Color color = sky->sunlight * sky->risen; color != Color{}) {
    scene.lights.push_back({.type = Light::Type::directional,
                            .name = "sun",
                            .color = color,
                            .direction = -sky->to_disc,
                            .angle = day.sun_angle,
                            .samples = std::max(samples / 4, 1),
                            .sky = sky});
  }
  if (scene.settings.integrator == Integrator::path) return;
  scene.lights.push_back({.type = Light::Type::sky,
                          .name = "sky",
                          .direction = -sky->up.as<double>(),
                          .samples = samples,
                          .sky = sky});
}

}  // namespace

bool light_scene(Draft& draft, bool photo) {
  SceneDescription& scene = draft.scene;
  Animation& animation = draft.animation;
  const bool names_lights = draft.lights || draft.asks_for_studio;
  if (names_lights || photo) scene.lights.clear();
  scene.pass_lights.clear();
  bool in_studio = draft.is_subject || draft.asks_for_studio || photo;
  if (!in_studio) draft.findings.is_bare = in_studio = draft.findings.is_bare.value_or(is_bare(draft));
  const bool daylit = draft.background ? draft.background->type == Environment::Type::sky
                                       : !in_studio && scene.environment.type == Environment::Type::sky;
  if (daylit && !draft.asks_for_studio) {
    scene.ambient = {};
  } else if (in_studio) {
    scene.ambient = studio_ambient;
    scene.ambient_occlusion = studio_occlusion(scene);
    scene.environment = studio_backdrop(animation.up_axis, scene.camera.look);
    animation.studio_lights = draft.asks_for_studio || (!names_lights && scene.lights.empty());
    if (animation.studio_lights) add_studio_lights(scene);
  }
  if (draft.lights) scene.lights.insert(scene.lights.end(), draft.lights->begin(), draft.lights->end());
  if (draft.background) scene.environment = *draft.background;
  if (daylit) add_daylight(draft);
  if (animation.studio_lights || (draft.is_subject && !names_lights)) light_indoors(draft);
  // Paths find the softboxes of a product shot in its environment.
  if (photo && !daylit && !names_lights && !animation.indoor_lamp &&
      scene.settings.integrator == Integrator::path)
    scene.pass_lights = std::exchange(scene.lights, {});
  return in_studio;
}

}  // namespace glint
