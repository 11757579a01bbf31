#include "formats/json/staging.hpp"

#include "scene/actors.hpp"
#include "scene/framing.hpp"
#include "scene/photo_studio.hpp"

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

Staging::Staging(Fields& scene, Fields& camera)
    : has_own_lens_(camera.find("fov") != nullptr || camera.find("focal_length") != nullptr) {
  scene.read("photo", photo_);
  floor_ = photo_;
  scene.read("floor", floor_);
  if (const Json* value = scene.find("color")) color_ = to_color(*value);
}

void Staging::choose_lens(Camera& target) const {
  if (photo_ || floor_) target.frame_share = share_with_shadow;
  if (photo_ && !has_own_lens_ && target.type == Camera::Type::perspective)
    target.window_height = window_height_for(photo_fov);
}

void Staging::dress(SceneDescription& scene, Animation& animation, bool has_studio_backdrop) const {
  if (photo_ || color_) paint_bare_surfaces(scene.materials, color_, photo_);
  const Vec3 up = vertical_of(animation);
  if (has_studio_backdrop && (photo_ || floor_)) scene.settings.backdrop = paper_backdrop;
  if (photo_ && !has_studio_backdrop && scene.environment.type == Environment::Type::color)
    scene.settings.backdrop = min(scene.environment.color * scene.environment.strength, Color::all(1));
  if (photo_ && scene.settings.backdrop) {
    scene.environment = photo_studio(*scene.settings.backdrop);
    scene.environment.rotation = studio_rotation(scene.camera, up);
    animation.photo_studio = true;
  }
  if (floor_) add_floor(scene, moving_objects(scene, animation), up);
}

}  // namespace glint
