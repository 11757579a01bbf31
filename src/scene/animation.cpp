#include "scene/animation.hpp"

#include "base/fail.hpp"
#include "scene/actors.hpp"
#include "scene/csg_bounds.hpp"
#include "scene/particles.hpp"

namespace glint {
namespace {

Vec3 vector_at(const Track& track, double frame) {
  const auto values = values_at(track, frame);
  return {values[0], values[1], values[2]};
}

/// Kept within the keyframes' own values, which a spline would overshoot into impossible ones.
double scalar_at(const Track& track, double frame) {
  const auto [low, high] = std::minmax_element(
      track.begin(), track.end(), [](const Keyframe& a, const Keyframe& b) { return a.values < b.values; });
  return std::clamp(values_at(track, frame)[0], low->values[0], high->values[0]);
}

void move_camera(const CameraTracks& tracks, double frame, Camera& camera) {
  if (!tracks.eye.empty()) camera.eye = vector_at(tracks.eye, frame);
  if (!tracks.up.empty() && length(vector_at(tracks.up, frame)) > 0) camera.up = vector_at(tracks.up, frame);
  Vec3 look;
  if (!tracks.look.empty()) look = vector_at(tracks.look, frame);
  if (!tracks.look_at.empty()) look = vector_at(tracks.look_at, frame) - camera.eye;
  // An eye that passes through its target keeps the direction that it had at rest.
  if (length(look) > 0) {
    camera.look = normalized(look);
    if (tracks.focus_on_target) camera.focus_distance = length(look);
  }
  if (!tracks.fov.empty()) camera.window_height = window_height_for(scalar_at(tracks.fov, frame));
  if (!tracks.height.empty()) camera.window_height = scalar_at(tracks.height, frame);
  if (!tracks.aperture.empty()) camera.aperture = scalar_at(tracks.aperture, frame);
  if (!tracks.focus_distance.empty()) camera.focus_distance = scalar_at(tracks.focus_distance, frame);
}

Transform within_parent(const Animation::Motion& motion, double frame) {
  return motion.outer * compose_steps(motion.keyframes->steps, values_at(motion.keyframes->track, frame));
}

void move_objects(const Animation& animation, double frame, std::vector<Object>& objects) {
  const std::vector<Transform> spaces = motion_spaces(animation, frame);
  for (const Animation::MovingObject& moving : animation.objects) {
    Object& object = objects[moving.object];
    object.transform = spaces[moving.motion] * moving.inner;
    if (!is_usable(*object.transform)) {
      fail("{}: at frame {} its keyframes flatten it or take it out of range", object.name, frame);
    }
  }
}

void follow_orbit(const Animation::Orbit& orbit, const Animation& animation, double frame,
                  SceneDescription& scene) {
  const double degrees = 360 * (frame - 1) / orbit.frames;
  if (degrees == 0) return;
  const Transform turn = Transform::rotation(orbit.axis, degrees);
  Camera& camera = scene.camera;
  const auto carry = [&](Vec3& point) { point = orbit.center + turn.vector(point - orbit.center); };
  carry(camera.eye);
  if (animation.indoor_lamp && !scene.lights.empty()) carry(scene.lights.back().position);
  camera.look = turn.vector(camera.look);
  camera.up = turn.vector(camera.up);
  if (animation.photo_studio) scene.environment.rotation = turn * scene.environment.rotation;
  if (!animation.studio_lights) return;
  for (std::vector<Light>* lights : {&scene.lights, &scene.pass_lights}) {
    for (Light& light : *lights) {
      if (light.sky) continue;
      light.direction = turn.vector(light.direction);
      light.up = turn.vector(light.up);
    }
  }
}

void pose_view(const Animation& animation, double frame, SceneDescription& scene) {
  const Vec3 first_eye = scene.camera.eye;
  carry_camera_and_lights(animation, frame, scene);
  move_camera(animation.camera, frame, scene.camera);
  if (animation.indoor_lamp && !scene.lights.empty())
    scene.lights.back().position += scene.camera.eye - first_eye;
  if (animation.orbit) follow_orbit(*animation.orbit, animation, frame, scene);
}

SceneDescription view_of(const SceneDescription& scene, bool with_lights) {
  SceneDescription view{.camera = scene.camera, .environment = scene.environment};
  if (!with_lights) return view;
  view.lights = scene.lights;
  view.pass_lights = scene.pass_lights;
  return view;
}

}  // namespace

std::optional<FrameRange> frame_range(const SceneDescription& scene) {
  return scene.animation ? scene.animation->frames : std::nullopt;
}

Transform motion_space(const Animation& animation, std::size_t motion, double frame) {
  const Animation::Motion& own = animation.motions[motion];
  return own.parent ? motion_space(animation, *own.parent, frame) * within_parent(own, frame)
                    : within_parent(own, frame);
}

std::vector<Transform> motion_spaces(const Animation& animation, double frame) {
  std::vector<Transform> spaces;
  for (const Animation::Motion& motion : animation.motions) {
    const Transform local = within_parent(motion, frame);
    spaces.push_back(motion.parent ? spaces[*motion.parent] * local : local);
  }
  return spaces;
}

void pose_objects(const Animation& animation, double frame, std::vector<Object>& objects, double span) {
  move_objects(animation, frame, objects);
  move_actors(animation, frame, objects);
  move_particles(animation, frame, objects, span);
  measure_csg(objects);
}

void apply_animation(const Animation& animation, double frame, SceneDescription& scene) {
  pose_objects(animation, frame, scene.objects);
  pose_view(animation, frame, scene);
}

SceneDescription pose(const SceneDescription& rest, double frame) {
  SceneDescription scene = rest;
  scene.frame = frame;
  if (rest.camera.shutter > 0) scene.rest = std::make_shared<const SceneDescription>(view_of(rest, true));
  try {
    if (rest.animation) apply_animation(*rest.animation, frame, scene);
  } catch (const Error& error) {
    if (rest.source_files.empty()) throw;
    fail("{}: {}", rest.source_files.front(), error.what());
  }
  return scene;
}

bool has_motion_blur(const SceneDescription& scene) {
  return scene.camera.shutter > 0 && frame_range(scene).has_value();
}

SceneDescription view_at(const SceneDescription& scene, double frame, bool with_lights) {
  SceneDescription view = view_of(scene.rest ? *scene.rest : scene, with_lights);
  pose_view(*scene.animation, frame, view);
  return view;
}

}  // namespace glint
