#include "stage/stage.hpp"

#include <set>

#include "base/fail.hpp"
#include "scene/actors.hpp"
#include "scene/box_mesh.hpp"
#include "scene/particles.hpp"
#include "scene/rig.hpp"
#include "stage/framing.hpp"
#include "stage/photo_studio.hpp"
#include "stage/steps.hpp"

namespace glint {
namespace {

/// `aspect` is the shape that the camera asks for, if any.
void apply_render_settings(Draft& draft, std::optional<double> aspect) {
  RenderSettings& settings = draft.scene.settings;
  const double shape = aspect.value_or(static_cast<double>(settings.width) / settings.height);
  const bool cube = draft.scene.camera.type == Camera::Type::cube;
  if (cube && !draft.scene.camera.cube_face) settings.width = 6 * 256;
  draft.settings.apply(Statements::Block::render, draft.scene);
  const Statement *width = draft.settings.find("/render/width"),
                  *height = draft.settings.find("/render/height");
  const auto side = [](double pixels) {
    return static_cast<int>(std::clamp<double>(std::round(pixels), 1, limits::image_side));
  };
  if (height == nullptr) settings.height = side(settings.width / shape);
  if (height != nullptr && width == nullptr) settings.width = side(settings.height * shape);

  const Statement* given = height != nullptr ? height : width;
  if (given == nullptr) return;
  if (std::int64_t{settings.width} * settings.height > limits::image_pixels) {
    given->fail(fmt::format("{}x{} is more than the limit of {} pixels", settings.width, settings.height,
                            limits::image_pixels));
  }
  if (cube && settings.width != settings.height * shape) {
    given->fail(fmt::format("this cube camera needs an image of shape {}:1, not {}x{}", shape, settings.width,
                            settings.height));
  }
}

void apply_other_settings(Draft& draft) {
  draft.settings.apply(Statements::Block::rest, draft.scene);
  if (const Statement* unit = draft.settings.find("/unit"))
    draft.scene.unit = std::get<std::string>(unit->value);
  const std::optional<DepthCue>& cue = draft.scene.depth_cue;
  if (!cue) return;
  const Statement* far = draft.settings.find("/depth_cue/far");
  if (far == nullptr) draft.settings.fail_missing("/depth_cue/far");
  if (cue->far <= cue->near) far->fail(Range{.min = cue->near, .excludes_min = true}.fault(cue->far));
}

/// A thousandth, unless the farthest object would then take over 16 bits, or under 9.
double fitting_depth_unit(const SceneDescription& scene) {
  const Bounds bounds = tight_bounds(scene.objects);
  const double farthest =
      bounds.empty() ? 1 : length(bounds.center() - scene.camera.eye) + length(bounds.size()) / 2;
  int power = -3;
  while (farthest > 65535 * std::pow(10.0, power)) ++power;
  while (farthest < 512 * std::pow(10.0, power) && power > -30) --power;
  return std::pow(10.0, power);
}

/// A file may serve both integrators and any number of samples, unless it has forgotten to choose.
void warn_of_dormant_settings(const Draft& draft, const Warn& warn) {
  const RenderSettings& settings = draft.scene.settings;
  const bool path = settings.integrator == Integrator::path;
  for (const Statement& statement : draft.settings.all()) {
    const Needs needs = statement.row->needs;
    const bool is_asked = statement.origin != Origin::file;
    if (needs == Needs::path && !path && (is_asked || draft.settings.find("/render/integrator") == nullptr))
      warn(statement.place + "has no effect, as only the integrator \"path\" uses it");
    if (needs == Needs::whitted && path && is_asked)
      warn(statement.place + "has no effect, as only the integrator \"whitted\" uses it");
    if (needs == Needs::several_samples && settings.samples == 1 && is_asked)
      warn(statement.place + "has no effect with one sample a pixel");
  }
}

void start_playback(Draft& draft, bool photo) {
  Animation& animation = draft.animation;
  animation.fps = std::get<double>(draft.settings.value("/fps"));
  for (Animation::Actor& actor : animation.actors) {
    if (photo || draft.lights || draft.asks_for_studio) actor.carries_lights = false;
    const FrameRange known = animation.frames.value_or(FrameRange{});
    animation.frames = {std::min(known.first, 1),
                        std::max(known.last, last_frame_of(actor.rig->seconds, animation.fps))};
  }
  const std::optional<FrameRange> of_particles = frames_of_particles(draft.scene.objects, animation.fps);
  if (!animation.frames) animation.frames = of_particles;
  for (const Object& object : draft.scene.objects) {
    const auto* volume = std::get_if<Volume>(&object.shape);
    if (volume == nullptr || !volume->content->frames) continue;
    const auto [first, last] = *volume->content->frames;
    const FrameRange known = animation.frames.value_or(FrameRange{first, last});
    animation.frames = {std::min(known.first, first), std::max(known.last, last)};
  }
  if (draft.frames) animation.frames = draft.frames;
  draft.scene.objects_move = !animation.objects.empty() || !animation.actors.empty() || of_particles;
  draft.scene.frame = animation.frames.value_or(FrameRange{}).first;
  apply_animation(animation, draft.scene.frame, draft.scene);
}

void place_automatic_camera(Draft& draft, bool photo, bool floor) {
  constexpr double share_with_dimensions = 0.74;
  Camera& camera = draft.scene.camera;
  const Statements& said = draft.settings;
  const bool has_own_lens = said.find("/camera/fov") != nullptr ||
                            said.find("/camera/focal_length") != nullptr ||
                            said.find("/camera/intrinsics/fx") != nullptr;
  if (photo || floor) camera.frame_share = share_with_shadow;
  if (photo && !has_own_lens && camera.type == Camera::Type::perspective)
    camera.window_height = window_height_for(photo_fov);
  std::vector<Object> sweep = actors_sweep(draft.animation);
  sweep_particles(draft.animation, draft.scene.objects, sweep);
  if (const Bounds bounds = tight_bounds(draft.scene.objects); !bounds.empty()) {
    draft.scene.framed_size = bounds.size();
    if (std::get<bool>(said.value("/dimensions"))) {
      camera.frame_share = share_with_dimensions;
      sweep.push_back({MeshShape{std::make_shared<const Mesh>(box_mesh(bounds))}});
    }
  }
  frame_objects(draft.scene, sweep);
  if (const Statement* focus = said.find("/camera/focus_distance")) camera.focus_distance = focus->number();
}

/// All but the objects and materials, which may be millions. The staged scene has those.
std::shared_ptr<Draft> copy_without_contents(Draft& draft) {
  auto objects = std::exchange(draft.scene.objects, {});
  auto materials = std::exchange(draft.scene.materials, {});
  auto textures = std::exchange(draft.scene.textures, {});
  auto copy = std::make_shared<Draft>(draft);
  draft.scene.objects = std::move(objects);
  draft.scene.materials = std::move(materials);
  draft.scene.textures = std::move(textures);
  return copy;
}

}  // namespace

SceneDescription stage(Draft draft, const Warn& warn) {
  if (!draft.findings.is_staged) arrange_parts(draft, warn);
  const std::shared_ptr<Draft> kept = copy_without_contents(draft);
  std::set<std::string> given;
  const Warn warn_once = [&](const std::string& message) {
    if (given.insert(message).second) warn(message);
  };
  const bool photo = std::get<bool>(draft.settings.value("/photo"));
  const bool floor =
      draft.settings.find("/floor") != nullptr ? std::get<bool>(draft.settings.value("/floor")) : photo;

  const std::optional<double> aspect = set_up_camera(draft, warn_once);
  if (photo) set_photo_defaults(draft.scene.settings);
  apply_render_settings(draft, aspect);
  apply_intrinsics(draft);
  warn_of_dormant_settings(draft, warn);
  draft.settings.require_choice_in(draft.animation.repertoires, warn);
  start_playback(draft, photo);
  if (draft.animation.automatic_camera) place_automatic_camera(draft, photo, floor);
  const bool in_studio = light_scene(draft, photo);
  apply_other_settings(draft);
  if (draft.scene.settings.display.bits == 16 && draft.settings.find("/render/depth_unit") == nullptr)
    draft.scene.settings.display.depth_unit = fitting_depth_unit(draft.scene);
  dress_scene(draft, photo, floor, in_studio && !draft.background, warn);

  kept->findings = draft.findings;
  kept->findings.is_staged = true;
  draft.scene.draft = kept;
  draft.scene.animation = std::make_shared<const Animation>(std::move(draft.animation));
  return std::move(draft.scene);
}

Draft draft_of(const SceneDescription& staged) {
  Draft draft = *staged.draft;
  SceneDescription& scene = draft.scene;
  const int floors = draft.findings.has_floor ? 1 : 0;
  scene.objects.assign(staged.objects.begin(), staged.objects.end() - floors);
  scene.materials.assign(staged.materials.begin(), staged.materials.end() - floors);
  scene.textures = staged.textures;
  return draft;
}

void forget_camera(Draft& draft) {
  draft.scene.camera = {};
  draft.animation.camera = {};
  for (Animation::Actor& actor : draft.animation.actors) actor.carries_camera = false;
  draft.settings.remove("/camera");
}

SceneDescription restage(const SceneDescription& staged, const Settings& settings, bool new_camera) {
  Draft draft = draft_of(staged);
  if (new_camera) forget_camera(draft);
  const Warn said_before = [](const std::string& /*warning*/) {};
  const Statements changes(settings, staged.source_files.front(), Origin::take);
  for (const Statement& change : changes.all()) {
    if (!is_within(change.row->pointer, "/camera") && !is_within(change.row->pointer, "/render"))
      change.fail("this can be set only when the scene is made");
    draft.settings.add(change, said_before);
  }
  return stage(std::move(draft), said_before);
}

ListedCamera orbit_camera(const SceneDescription& scene, int index, int count) {
  Bounds bounds = tight_bounds(scene.objects);
  bounds.include(tight_bounds(actors_sweep(*scene.animation)));
  if (bounds.empty()) fail("{}: there is nothing to circle", scene.source_files.front());
  // Equal steps of height cut a sphere into equal areas, and the golden angle spreads those around it.
  const double elevation = std::asin((index + 0.5) / count) * 180 / pi;
  Camera camera = scene.camera;
  aim_camera(camera, {std::fmod(index * 137.50776405003785, 360), elevation}, scene.animation->up_axis);
  camera.shift_x = camera.shift_y = 0;
  const double radius = std::max(length(bounds.size()) / 2, 1e-20), width = scene.settings.width,
               height = scene.settings.height;
  const double narrow = std::min(width * camera.pixel_aspect, height) /
                        camera.window_rows(scene.settings.width, scene.settings.height);
  if (camera.type == Camera::Type::orthographic) camera.window_height = 2 * radius / narrow;
  const double slope = camera.type == Camera::Type::perspective ? camera.window_height * narrow / 2 : 0.5;
  camera.eye = bounds.center() - camera.look * (radius * std::sqrt(1 + slope * slope) / slope);
  return listed_camera(camera, scene.settings);
}

SceneDescription turntable(const SceneDescription& rest, int count) {
  if (count < 1) fail("a turntable needs at least one frame");
  SceneDescription scene = pose(rest, 1);
  auto animation = std::make_shared<Animation>(rest.animation ? *rest.animation : Animation{});
  const Vec3 axis = animation->automatic_camera ? animation->up_axis : normalized(scene.camera.up);
  const std::vector<Object> sweep = actors_sweep(*animation);
  Bounds bounds = tight_bounds(scene.objects);
  bounds.include(tight_bounds(sweep));
  Vec3 center = bounds.empty() ? Vec3{} : bounds.center();
  if (!animation->camera.look_at.empty()) center = vector_of(values_at(animation->camera.look_at, 1));
  if (animation->automatic_camera) frame_all_round(scene, sweep, center, axis);
  animation->orbit = {center, axis, count};
  animation->frames = {1, count};
  scene.animation = std::move(animation);
  scene.rest = nullptr;
  return scene;
}

}  // namespace glint
