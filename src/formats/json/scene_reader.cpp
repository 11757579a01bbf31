#include "formats/json/scene_reader.hpp"

#include "formats/json/camera.hpp"
#include "formats/json/choices.hpp"
#include "formats/json/lights.hpp"
#include "formats/json/parts.hpp"
#include "formats/json/settings.hpp"
#include "formats/json/staging.hpp"
#include "scene/actors.hpp"
#include "scene/displacement_bounds.hpp"
#include "scene/framing.hpp"
#include "scene/indoors.hpp"
#include "scene/photo_studio.hpp"
#include "scene/rig.hpp"
#include "scene/stance.hpp"
#include "scene/studio.hpp"

namespace glint {
namespace {

/// The top-level keys. They are checked first, as a misspelt one makes other things seem to be missing.
constexpr std::string_view scene_keys[] = {
    "version",   "include",   "camera",  "render", "background", "ambient", "ambient_occlusion",
    "depth_cue", "materials", "lights",  "groups", "objects",    "frames",  "test",
    "fps",       "animation", "variant", "photo",  "floor",      "color"};

FrameRange to_frame_range(const Json& value) {
  const auto items = to_list(value, 2, "[first, last]");
  const auto first = static_cast<int>(to_integer(items[0], ranges::frame));
  return {first, static_cast<int>(to_integer(items[1], {static_cast<double>(first), ranges::frame.max}))};
}

bool has_emitter(const SceneDescription& scene) {
  return std::any_of(scene.materials.begin(), scene.materials.end(),
                     [](const Material& material) { return material.emission().value != Color{}; });
}

class SceneReader {
 public:
  SceneReader(SceneDocument& document, BaseScene base, const Warn& warn)
      : document_(document),
        fields_(document.layers()),
        base_(std::move(base)),
        scene_(base_.scene),
        warn_(warn),
        assets_(scene_.source_files, warn),
        animation_{.up_axis = base_.up_axis} {
    assets_.access = base_.access;
    document.require_one_of(scene_keys);
    for (const auto& file : document.included_files()) scene_.source_files.push_back(file.string());
  }

  void read_contents() {
    for (const std::string_view key : scene_keys) fields_.find(key);
    fields_.finish();
    Fields test(fields_.find_all("test"));
    read_ignored_areas(test);
    read_tolerances(test);
    Fields camera(fields_.find_all("camera"));
    const Camera base_camera = scene_.camera;
    const CameraNotes notes = read_camera(camera, base_.has_camera, scene_.camera, animation_);
    warn_of_overruled_overrides(camera);
    staging_ = Staging(fields_, camera);
    if (staging_.is_photo()) set_photo_defaults(scene_.settings);
    Fields render(fields_.find_all("render"));
    read_settings(render, scene_.camera, notes.aspect, scene_.settings);
    cast_base_model(base_camera);
    read_objects();
    read_playback();
    if (notes.up != UpChoice::given) find_up_axis(camera, base_camera, notes.up);
    focus_distance_ = notes.focus_distance;

    if (const Json* frames = fields_.find("frames")) animation_.frames = to_frame_range(*frames);
    scene_.objects_move = !animation_.objects.empty() || !animation_.actors.empty();
  }

  /// Frames and lights the contents, and gives them away.
  SceneDescription finish() {
    scene_.frame = animation_.frames.value_or(FrameRange{}).first;
    apply_animation(animation_, scene_.frame, scene_);
    if (animation_.automatic_camera) {
      staging_.choose_lens(scene_.camera);
      frame_objects(scene_, actors_sweep(animation_));
      scene_.camera.focus_distance = focus_distance_.value_or(scene_.camera.focus_distance);
    }
    const bool in_studio = read_lighting();
    staging_.dress(scene_, animation_, in_studio && fields_.find("background") == nullptr);
    scene_.animation = std::make_shared<const Animation>(std::move(animation_));
    return std::move(scene_);
  }

  /// Like finish, but keeps the contents for another call.
  SceneDescription finish_copy(const Variation& variation) {
    SceneDescription contents = scene_;
    Animation animation = animation_;
    if (variation.view && animation_.automatic_camera)
      aim_camera(scene_.camera, *variation.view, animation_.up_axis);
    if (variation.samples > 0) scene_.settings.samples = variation.samples;
    SceneDescription finished = finish();
    contents.source_files = finished.source_files;  // The background's are listed only when first read.
    scene_ = std::move(contents);
    animation_ = std::move(animation);
    return finished;
  }

 private:
  /// The model keeps its hold on the camera and the lights unless the scene has taken them over.
  void cast_base_model(const Camera& own) {
    add_repertoire(assets_.repertoires, base_.repertoire);
    if (!base_.rig) return;
    const bool keeps_camera = !animation_.automatic_camera && scene_.camera.eye == own.eye &&
                              scene_.camera.look == own.look && scene_.camera.up == own.up;
    animation_.actors.push_back(
        {.rig = base_.rig,
         .carries_camera = keeps_camera,
         .carries_lights = !staging_.is_photo() && fields_.find("lights") == nullptr});
  }

  /// Only files that cannot say which way is up are judged by their shape.
  void find_up_axis(Fields& camera, const Camera& base_camera, UpChoice choice) {
    if (choice == UpChoice::open && !(base_.in_studio && animation_.automatic_camera)) return;
    if (base_.has_camera || std::ranges::any_of(scene_.source_files, states_up_axis) ||
        !stands_on_z(scene_.objects))
      return;
    if (choice == UpChoice::open) {
      scene_.hints.emplace_back("the model seems to have z up; --up auto or --up z stands it upright");
      return;
    }
    scene_.camera = base_camera;
    animation_.up_axis = scene_.camera.up = {0, 0, 1};
    read_camera(camera, false, scene_.camera, animation_);
  }

  void read_playback() {
    require_choice_in(fields_, assets_.repertoires);
    animation_.repertoires = assets_.repertoires;
    fields_.read("fps", animation_.fps, {0.001, 10'000});
    for (const Animation::Actor& actor : animation_.actors) {
      const FrameRange known = animation_.frames.value_or(FrameRange{});
      animation_.frames = {std::min(known.first, 1),
                           std::max(known.last, last_frame_of(actor.rig->seconds, animation_.fps))};
    }
  }

  void read_objects() {
    assets_.choice = read_scene_choice(fields_, base_.plays);
    MaterialLibrary materials(scene_, assets_, warn_);
    for (const Json* list : fields_.find_all("materials")) materials.define(*list);
    std::shared_ptr<const Group> parts = read_parts(fields_, materials, assets_, animation_.frames);
    // The text, the parts and the objects are all large, so only two are held at a time.
    document_.release_text();
    expand_parts(*parts, materials, scene_.objects, animation_);
    parts.reset();
    materials.finish();
    check_displacements(scene_, warn_);
  }

  void warn_of_overruled_overrides(Fields& camera) const {
    const CameraTracks& tracks = animation_.camera;
    for (const auto& [key, track] : {std::pair{"eye", &tracks.eye},
                                     {"look", &tracks.look},
                                     {"look_at", &tracks.look_at},
                                     {"fov", &tracks.fov}}) {
      const Json* value = track->size() > 1 ? camera.find(key) : nullptr;
      if (value != nullptr && value->source->is_override)
        warn_(value->about_key(
            "the camera's keyframes overrule this; remove them with --set /camera/keyframes=null"));
    }
  }

  /// Whether the scene leaves both the camera and all light to glint.
  bool is_bare() {
    for (const std::string_view key : {"lights", "ambient", "background"}) {
      if (fields_.find(key) != nullptr) return false;
    }
    return animation_.automatic_camera && !base_.has_camera && !has_emitter(scene_);
  }

  /// The studio's lamps depend on the camera, so this comes after framing. Returns whether the scene is in
  /// the studio.
  bool read_lighting() {
    const auto lists = fields_.find_all("lights");
    if (!lists.empty() || staging_.is_photo()) scene_.lights.clear();
    const bool asks_for_studio = std::any_of(lists.begin(), lists.end(), [](const Json* list) {
      return list->is(Json::Kind::string) && to_choice<bool>(*list, {{"studio", true}});
    });
    const bool in_studio = base_.in_studio || asks_for_studio || staging_.is_photo() || is_bare();
    if (in_studio) {
      scene_.ambient = studio_ambient;
      scene_.ambient_occlusion = studio_occlusion(scene_);
      scene_.environment = studio_backdrop(animation_.up_axis, scene_.camera.look);
      animation_.studio_lights = asks_for_studio || (lists.empty() && scene_.lights.empty());
      if (animation_.studio_lights) add_studio_lights(scene_);
    }
    for (const Json* list : lists) {
      if (list->is(Json::Kind::string)) continue;
      for (const Json& light : to_list(*list)) scene_.lights.push_back(to_light(light));
    }
    if (animation_.studio_lights || (base_.in_studio && lists.empty())) light_indoors();
    // Paths find the softboxes of a product shot in its environment.
    if (staging_.is_photo() && lists.empty() && !animation_.indoor_lamp &&
        scene_.settings.integrator == Integrator::path)
      scene_.lights.clear();
    fields_.read("ambient", scene_.ambient);
    if (const Json* value = fields_.find("ambient_occlusion"))
      scene_.ambient_occlusion = to_ambient_occlusion(*value);
    if (const Json* value = fields_.find("background")) scene_.environment = to_environment(*value, assets_);
    if (const Json* value = fields_.find("depth_cue")) scene_.depth_cue = to_depth_cue(*value);
    return in_studio;
  }

  void light_indoors() {
    // Paths bring a sun or a sky that somebody chose in through the windows.
    const bool chosen = !animation_.studio_lights || fields_.find("background") != nullptr;
    if (chosen && scene_.settings.integrator == Integrator::path) return;
    const std::optional<Light> lamp = indoor_lamp(scene_);
    if (!lamp) return;
    if (animation_.studio_lights && fields_.find_all("lights").size() <= 1) scene_.lights.clear();
    scene_.lights.push_back(*lamp);
    animation_.indoor_lamp = true;
  }

  SceneDocument& document_;
  Fields fields_;
  BaseScene base_;
  SceneDescription& scene_;
  Warn warn_;
  Assets assets_;
  Animation animation_;
  std::optional<double> focus_distance_;
  Staging staging_;
};

}  // namespace

SceneDescription read_scene(SceneDocument& document, BaseScene base, const Warn& warn) {
  SceneReader reader(document, std::move(base), warn);
  reader.read_contents();
  return reader.finish();
}

SceneMaker open_scene(std::shared_ptr<SceneDocument> document, BaseScene base, const Warn& warn) {
  const auto reader = std::make_shared<SceneReader>(*document, std::move(base), warn);
  reader->read_contents();
  return [kept = std::move(document), reader](const Variation& variation) {
    return reader->finish_copy(variation);
  };
}

}  // namespace glint
