#include "scene/actors.hpp"
#include "stage/photo_studio.hpp"
#include "stage/steps.hpp"

namespace glint {
namespace {

/// A camera's own `up` often leans with the camera, and the floor should not.
Vec3 vertical_of(const Animation& animation) {
  const Vec3& up = animation.up_axis;
  for (int axis = 0; axis < 3 && !animation.automatic_camera; ++axis) {
    if (std::abs(up[axis]) < 0.75) continue;
    Vec3 nearest;
    nearest[axis] = std::copysign(1.0, up[axis]);
    return nearest;
  }
  return up;
}

/// What moves, at places spread over the animation.
std::vector<Object> moving_objects(const SceneDescription& scene, const Animation& animation) {
  constexpr int most_steps = 48;
  constexpr std::size_t most_copies = 100'000;
  std::vector<Object> sweep = actors_sweep(animation);
  const FrameRange frames = animation.frames.value_or(FrameRange{});
  const int steps = std::min(frames.last - frames.first, most_steps);
  for (int step = 1; step <= steps && sweep.size() < most_copies; ++step) {
    const auto spaces = motion_spaces(
        animation, frames.first + static_cast<double>(frames.last - frames.first) * step / steps);
    for (const Animation::MovingObject& moving : animation.objects)
      sweep.push_back({scene.objects[moving.object].shape, spaces[moving.motion] * moving.inner});
  }
  return sweep;
}

}  // namespace

void dress_scene(Draft& draft, bool photo, bool floor, bool has_studio_backdrop, const Warn& warn) {
  SceneDescription& scene = draft.scene;
  const Statement* color = draft.settings.find("/color");
  if (color != nullptr && std::ranges::none_of(scene.materials, &Material::has<part::StandIn>))
    warn(color->place + "has no effect, as every surface has a material");
  if ((photo || color != nullptr) && !draft.findings.is_staged)
    paint_bare_surfaces(scene.materials,
                        color != nullptr ? std::optional(color_of(color->value)) : std::nullopt, photo);
  const Vec3 up = vertical_of(draft.animation);
  if (has_studio_backdrop && (photo || floor)) scene.settings.backdrop = paper_backdrop;
  if (photo && !has_studio_backdrop && scene.environment.type == Environment::Type::color)
    scene.settings.backdrop = min(scene.environment.color * scene.environment.strength, Color::all(1));
  if (photo && scene.settings.backdrop) {
    scene.environment = photo_studio(*scene.settings.backdrop);
    scene.environment.rotation = studio_rotation(scene.camera, up);
    draft.animation.photo_studio = true;
  }
  const std::size_t objects = scene.objects.size();
  if (floor) add_floor(scene, moving_objects(scene, draft.animation), up);
  draft.findings.has_floor = scene.objects.size() > objects;
}

}  // namespace glint
