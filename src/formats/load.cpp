#include "formats/load.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/json/scene_reader.hpp"
#include "formats/json/tokens.hpp"
#include "formats/models/model.hpp"
#include "formats/nff.hpp"
#include "formats/other_renderers.hpp"
#include "formats/signatures.hpp"
#include "formats/text.hpp"
#include "image/texture_image.hpp"
#include "scene/displacement_bounds.hpp"
#include "scene/fillings.hpp"
#include "stage/stage.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

enum class SceneFormat { json, nff, model, other_renderer };

SceneFormat kind_of_format(std::string_view format) {
  if (is_model_format(format)) return SceneFormat::model;
  if (format == ".xml" || format == ".pbrt") return SceneFormat::other_renderer;
  return format == ".nff" ? SceneFormat::nff : SceneFormat::json;
}

Draft model_draft(Model model) {
  Draft draft{.scene = {.camera = model.camera.value_or(Camera{}),
                        .settings = {.width = 1280, .height = 720, .samples = antialiased_samples},
                        .textures = std::move(model.textures),
                        .materials = std::move(model.materials),
                        .lights = std::move(model.lights),
                        .objects = std::move(model.objects)},
              .has_camera = model.camera.has_value(),
              .is_subject = true};
  draft.up_habit = model.up;
  // Light that is scattered only once shows little of a cloud's or a scan's shape.
  if (std::holds_alternative<Volume>(draft.scene.objects.front().shape)) {
    draft.scene.settings.integrator = Integrator::path;
    draft.scene.settings.samples = 8;
    draft.scene.settings.denoise = true;
  }
  draft.camera_aspect = model.camera_aspect;
  draft.own_axes = model.own_axes;
  draft.scene.unit = model.unit;
  for (const fs::path& source : model.files) draft.scene.source_files.push_back(source.string());
  add_repertoire(draft.animation.repertoires, model.repertoire);
  if (model.rig)
    draft.animation.actors = {{.rig = model.rig, .carries_camera = true, .carries_lights = true}};
  return draft;
}

Draft nff_draft(const fs::path& file, std::optional<std::string> bytes) {
  std::optional<Draft> streamed = bytes ? std::nullopt : stream_nff(file);
  if (streamed) return std::move(*streamed);
  return read_nff(decode_text(bytes ? std::move(*bytes) : read_file(file), file.string()), file.string());
}

/// An override that removes a typed setting or reaches into it, as /background/strength does, needs it as
/// JSON.
void spell_out_edited(Settings& settings, std::vector<std::string>& overrides) {
  std::erase_if(settings, [&](const Setting& setting) {
    const std::string pointer(setting_row(setting.name).pointer);
    const bool is_edited = std::ranges::any_of(overrides, [&](const std::string& edit) {
      return edit.starts_with(pointer + '/') || edit == pointer + "=null";
    });
    if (is_edited) overrides.insert(overrides.begin(), as_override(setting));
    return is_edited;
  });
}

/// They lie under all of the document's JSON. Returns the names of the definitions that they use.
std::set<std::string> read_included_scenes(const SceneDocument& document, const LoadOptions& options,
                                           const Warn& warn, Draft& draft) {
  std::set<std::string> used;
  for (const auto& [reference, file] : document.other_renderers_scenes()) {
    try {
      used.merge(read_other_renderers_scene(read_file(file), file,
                                            {.access = {options.allow, options.allow_missing}},
                                            options.definitions, warn, draft));
    } catch (const Error& error) {
      reference->fail(error.what());
    }
  }
  return used;
}

/// `bytes` stand in for the file's. A JSON scene needs them.
SceneDescription load_as(SceneFormat format, const fs::path& file, std::optional<std::string> bytes,
                         const LoadOptions& options, const Arrays& arrays = {}) {
  const Warn warn = warnings_for(options);
  Settings typed = options.settings;
  std::vector<std::string> overrides = options.overrides;
  spell_out_edited(typed, overrides);
  // Over any other format, the overrides fill an empty document.
  std::optional<SceneDocument> document;
  if (format == SceneFormat::json) {
    document.emplace(decode_text(std::exchange(bytes, {}).value_or(""), file.string()), file, overrides,
                     warn);
  } else if (!overrides.empty()) {
    document.emplace("{}", file, overrides, warn);
  }
  Statements settings(typed, file.string());
  if (document) settings = read_scene_settings(*document, settings, warn);
  RepertoireChoice choice;
  if (options.play_animations || settings.find("/fps") != nullptr) choice.animation = "";
  choice = settings.choice_over(choice);

  Draft draft;
  std::set<std::string> used_definitions;
  if (format == SceneFormat::model) {
    const ModelOptions how{.choice = choice,
                           .access = {options.allow, options.allow_missing, bytes.has_value()},
                           .format = options.format.empty() ? "" : format_of_file(file, options.format),
                           .pixels = settings.longer_side()};
    draft =
        model_draft(bytes ? decode_model(std::move(*bytes), file, how, warn) : read_model(file, how, warn));
  } else if (format == SceneFormat::nff) {
    draft = nff_draft(file, std::move(bytes));
  } else if (format == SceneFormat::other_renderer) {
    draft.scene.source_files = {file.string()};
    const ModelOptions how{.access = {options.allow, options.allow_missing, bytes.has_value()},
                           .format = options.format.empty() ? "" : format_of_file(file, options.format)};
    used_definitions = read_other_renderers_scene(bytes ? std::move(*bytes) : read_file(file), file, how,
                                                  options.definitions, warn, draft);
  } else if (document->is_of_the_course()) {
    draft.scene.settings.display.gamma = 1;
    draft.scene.settings.max_depth = 10;
  } else {
    draft.scene.settings.samples = antialiased_samples;
  }
  if (draft.scene.source_files.empty()) draft.scene.source_files = {file.string()};
  draft.settings = std::move(settings);
  if (document) {
    used_definitions.merge(read_included_scenes(*document, options, warn, draft));
    read_scene_contents(*document, choice, {options.allow, options.allow_missing}, arrays, warn, draft);
  }
  document.reset();
  // The lights of a JSON scene would replace those of the format, but join those of what it includes.
  if (format == SceneFormat::json && !draft.scene.lights.empty() && (draft.lights || draft.asks_for_studio)) {
    std::vector<Light>& lights = draft.lights ? *draft.lights : draft.lights.emplace();
    lights.insert(lights.begin(), draft.scene.lights.begin(), draft.scene.lights.end());
  }
  for (const auto& [name, value] : options.definitions) {
    if (!used_definitions.contains(name))
      warn(fmt::format("{}: -D {}: has no effect, as no Mitsuba scene here has ${}", file.string(), name,
                       name));
  }
  draft.knows_up_axis = draft.is_subject ? draft.up_habit == UpHabit::stated
                                         : std::ranges::any_of(draft.scene.source_files, states_up_axis);
  return finish_loading(std::move(draft), warn);
}

}  // namespace

SceneDescription finish_loading(Draft draft, const Warn& warn) {
  check_displacements(draft.scene, warn);
  part_fillings(draft.scene, draft.animation);
  const Statement* background = draft.settings.find("/background");
  if (background == nullptr || background->origin != Origin::option) return stage(std::move(draft), warn);
  const auto* file = std::get_if<std::string>(&background->value);
  if (file == nullptr || file->starts_with('#')) {
    draft.background = {.color = color_of(background->value)};
  } else {
    draft.background = {.type = Environment::Type::equirectangular,
                        .bitmaps = {read_color_texture(*file, warn)}};
    draft.scene.source_files.push_back(*file);
  }
  return stage(std::move(draft), warn);
}

SceneDescription load_json(std::string bytes, const fs::path& file, const LoadOptions& options) {
  return load_as(SceneFormat::json, file, std::move(bytes), options);
}

SceneDescription load_nff(std::string bytes, const fs::path& file, const LoadOptions& options) {
  return load_as(SceneFormat::nff, file, std::move(bytes), options);
}

SceneDescription load_bytes(std::string bytes, const fs::path& file, const LoadOptions& options) {
  return load_as(kind_of_format(format_of_name(file)), file, std::move(bytes), options);
}

Scene load_text(std::string json, const fs::path& name, const LoadOptions& options, const Arrays& arrays) {
  return Scene(std::make_shared<const SceneDescription>(
      load_as(SceneFormat::json, name, std::move(json), options, arrays)));
}

Scene load(const fs::path& file, const LoadOptions& options) {
  const std::string extension = format_of_file(file, options.format);
  const SceneFormat format = kind_of_format(extension);
  if (!options.format.empty() && format == SceneFormat::json && extension != ".json")
    fail("{}: unknown format \"{}\"", file.string(), options.format);
  std::optional<std::string> bytes;
  if (format == SceneFormat::json) bytes = read_file(file);
  // JSON under another name is still JSON. Anything else gets read_model's list of the known formats.
  if (bytes && extension != ".json" &&
      !std::string_view(*bytes).substr(skip_json_space(*bytes, 0)).starts_with('{')) {
    try {
      read_model(file, {}, warnings_for(options));
    } catch (const Error& error) {
      fail("{}, or .json, .nff, .xml or .pbrt for a scene", error.what());
    }
  }
  return Scene(std::make_shared<const SceneDescription>(load_as(format, file, std::move(bytes), options)));
}

}  // namespace glint
