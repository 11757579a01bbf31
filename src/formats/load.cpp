#include "formats/load.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/json/choices.hpp"
#include "formats/json/scene_reader.hpp"
#include "formats/json/tokens.hpp"
#include "formats/models/model.hpp"
#include "formats/nff.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr int antialiased_samples = 16;

Warn warnings_for(const LoadOptions& options) {
  return [&options](const std::string& message) {
    if (options.strict) throw Error(message);
    if (options.on_warning) options.on_warning(message);
  };
}

/// Applies the overrides to a file that is not JSON, as the keys of an otherwise empty scene.
SceneDescription overlay(BaseScene base, const fs::path& file, const LoadOptions& options) {
  const Warn warn = warnings_for(options);
  return read_scene(SceneDocument("{}", file, options.overrides, warn), std::move(base), warn);
}

SceneDescription load_model(const fs::path& file, const LoadOptions& options,
                            std::optional<std::string> bytes = {}) {
  const Warn warn = warnings_for(options);
  const SceneDocument document("{}", file, options.overrides, warn);
  Fields fields(document.layers());
  const ModelOptions how{.choice = read_scene_choice(fields, options.play_animations)};
  Model model = bytes ? decode_model(std::move(*bytes), file, how, warn) : read_model(file, how, warn);
  BaseScene base{.scene = {.camera = model.camera.value_or(Camera{}),
                           .settings = {.width = 1280, .height = 720, .samples = antialiased_samples},
                           .textures = std::move(model.textures),
                           .materials = std::move(model.materials),
                           .lights = std::move(model.lights),
                           .objects = std::move(model.objects)},
                 .has_camera = model.camera.has_value(),
                 .in_studio = true,
                 .plays = options.play_animations,
                 .repertoire = std::move(model.repertoire),
                 .rig = std::move(model.rig)};
  for (const fs::path& source : model.files) base.scene.source_files.push_back(source.string());
  return read_scene(document, std::move(base), warn);
}

SceneDescription load_by_extension(const fs::path& file, const LoadOptions& options) {
  if (is_model_file(file)) return load_model(file, options);
  const std::string extension = lowercase_extension(file);
  if (extension == ".nff") return load_nff(read_file(file), file, options);
  std::string bytes = read_file(file);
  // JSON under another name is still JSON. Anything else gets read_model's list of the known formats.
  if (extension != ".json" && !std::string_view(bytes).substr(skip_json_space(bytes, 0)).starts_with('{')) {
    try {
      return load_model(file, options);
    } catch (const Error& error) {
      fail("{}, or .json or .nff for a scene", error.what());
    }
  }
  return load_json(std::move(bytes), file, options);
}

}  // namespace

SceneDescription load_json(std::string bytes, const fs::path& file, const LoadOptions& options) {
  const Warn warn = warnings_for(options);
  const SceneDocument document(decode_text(std::move(bytes), file.string()), file, options.overrides, warn);
  BaseScene base{.scene = {.source_files = {file.string()}}, .plays = options.play_animations};
  if (document.has_version()) {
    base.scene.settings.samples = antialiased_samples;
  } else {
    base.scene.settings.display.gamma = 1;
  }
  return read_scene(document, std::move(base), warn);
}

SceneDescription load_nff(std::string bytes, const fs::path& file, const LoadOptions& options) {
  NffScene nff = read_nff(decode_text(std::move(bytes), file.string()), file.string());
  nff.scene.source_files = {file.string()};
  const Vec3 up = normalized(nff.scene.camera.up);
  return overlay({.scene = std::move(nff.scene), .has_camera = nff.has_view, .up_axis = up}, file, options);
}

SceneDescription load_bytes(std::string bytes, const fs::path& file, const LoadOptions& options) {
  if (is_model_file(file)) return load_model(file, options, std::move(bytes));
  return (lowercase_extension(file) == ".nff" ? load_nff : load_json)(std::move(bytes), file, options);
}

Scene load(const fs::path& file, const LoadOptions& options) {
  return Scene(std::make_shared<const SceneDescription>(load_by_extension(file, options)));
}

}  // namespace glint
