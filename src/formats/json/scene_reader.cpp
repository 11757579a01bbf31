#include "formats/json/scene_reader.hpp"

#include "formats/json/lights.hpp"
#include "formats/json/parts.hpp"
#include "formats/json/settings.hpp"
#include "formats/json/transforms.hpp"

namespace glint {
namespace {

/// The top-level keys that are not settings.
constexpr std::string_view content_keys[] = {"version", "include", "materials", "lights",    "groups",
                                             "objects", "frames",  "test",      "atmosphere"};

FrameRange to_frame_range(const Json& value) {
  const auto items = to_list(value, 2, "[first, last]");
  const auto first = static_cast<int>(to_integer(items[0], ranges::frame));
  return {first, static_cast<int>(to_integer(items[1], {static_cast<double>(first), ranges::frame.max}))};
}

void read_camera_keyframes(Fields& scene, Draft& draft) {
  const Json* list = Fields(scene.find_all("camera")).find("keyframes");
  if (list == nullptr) return;
  const Statement* type = draft.settings.find("/camera/type");
  draft.animation.camera = to_camera_tracks(
      *list, type != nullptr ? Camera::Type(type->index()) : draft.scene.camera.type, draft.animation.frames);
}

void read_objects(SceneDocument& document, Fields& fields, Assets& assets, const Warn& warn, Draft& draft) {
  MaterialLibrary materials(draft.scene, assets, warn);
  for (const Json* list : fields.find_all("materials")) materials.define(*list);
  if (const Json* atmosphere = fields.find("atmosphere")) {
    draft.scene.atmosphere = materials.resolve(*atmosphere);
    const MaterialDraft filling = draft.scene.materials[*draft.scene.atmosphere].draft();
    if (filling.kt.value == Color{} || filling.thin)
      atmosphere->fail(R"(only a material with "kt" that is not "thin" has an inside)");
  }
  std::shared_ptr<const Group> parts = read_parts(fields, materials, assets, draft.animation.frames);
  // The text, the parts and the objects are all large, so only two are held at a time.
  document.release_text();
  expand_parts(*parts, materials, draft.scene.objects, draft.animation);
  parts.reset();
  materials.finish();
}

void read_lights(Fields& scene, Assets& assets, Draft& draft) {
  for (const Json* list : scene.find_all("lights")) {
    const bool is_studio = list->is(Json::Kind::string) && to_choice<bool>(*list, {{"studio", true}});
    if (is_studio && !std::exchange(draft.asks_for_studio, true)) continue;
    std::vector<Light>& lights = draft.lights ? *draft.lights : draft.lights.emplace();
    if (is_studio) continue;
    for (const Json& light : to_list(*list)) lights.push_back(to_light(light, assets, draft.scene.textures));
  }
}

}  // namespace

Statements read_scene_settings(const SceneDocument& document, const Statements& options, const Warn& warn) {
  std::vector<std::string_view> keys(std::begin(content_keys), std::end(content_keys));
  for (const SettingRow& row : setting_table()) {
    if (row.block().empty()) keys.push_back(row.key());
  }
  document.require_one_of(keys);
  // All top-level keys are checked first, as a misspelt one makes other things seem to be missing.
  Fields fields(document.layers());
  for (const std::string_view key : content_keys) fields.find(key);
  return read_settings(fields, options, warn);
}

void read_scene_contents(SceneDocument& document, const RepertoireChoice& choice, const FileAccess& access,
                         const Arrays& arrays, const Warn& warn, Draft& draft) {
  for (const auto& file : document.included_files()) draft.scene.source_files.push_back(file.string());
  Fields fields(document.layers());
  Fields test(fields.find_all("test"));
  read_ignored_areas(test);
  read_tolerances(test);
  read_camera_keyframes(fields, draft);
  Assets assets(draft.scene.source_files, warn);
  assets.choice = choice;
  assets.access = access;
  assets.arrays = &arrays;
  assets.pixels = draft.settings.longer_side();
  read_objects(document, fields, assets, warn, draft);
  for (const Repertoire& repertoire : assets.repertoires)
    add_repertoire(draft.animation.repertoires, repertoire);
  if (const Json* frames = fields.find("frames")) draft.frames = to_frame_range(*frames);
  read_lights(fields, assets, draft);
  const Statement* background = draft.settings.find("/background");
  if (background != nullptr && background->origin != Origin::option)
    draft.background = to_environment(fields.require("background"), assets);
}

}  // namespace glint
