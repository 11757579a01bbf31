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

/// A document, and what it lies over. For a file that is not JSON, the document holds just the overrides.
struct SceneSource {
  std::shared_ptr<SceneDocument> document;
  BaseScene base;
};

std::shared_ptr<SceneDocument> document_of(std::string text, const fs::path& file,
                                           const LoadOptions& options) {
  return std::make_shared<SceneDocument>(std::move(text), file, options.overrides, warnings_for(options));
}

SceneSource model_source(const fs::path& file, const LoadOptions& options,
                         std::optional<std::string> bytes = {}) {
  const Warn warn = warnings_for(options);
  const auto document = document_of("{}", file, options);
  Fields fields(document->layers());
  const ModelOptions how{.choice = read_scene_choice(fields, options.play_animations),
                         .access = {options.allow, options.allow_missing, bytes.has_value()}};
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
  return {document, std::move(base)};
}

SceneSource json_source(std::string bytes, const fs::path& file, const LoadOptions& options) {
  const auto document = document_of(decode_text(std::move(bytes), file.string()), file, options);
  BaseScene base{.scene = {.source_files = {file.string()}}, .plays = options.play_animations};
  if (document->has_version()) {
    base.scene.settings.samples = antialiased_samples;
  } else {
    base.scene.settings.display.gamma = 1;
  }
  return {document, std::move(base)};
}

SceneSource source_of_nff(NffScene nff, const fs::path& file, const LoadOptions& options) {
  nff.scene.source_files = {file.string()};
  const Vec3 up = normalized(nff.scene.camera.up);
  return {document_of("{}", file, options),
          {.scene = std::move(nff.scene), .has_camera = nff.has_view, .up_axis = up}};
}

SceneSource nff_source(std::string bytes, const fs::path& file, const LoadOptions& options) {
  return source_of_nff(read_nff(decode_text(std::move(bytes), file.string()), file.string()), file, options);
}

SceneSource source_of_bytes(std::string bytes, const fs::path& file, const LoadOptions& options) {
  if (is_model_file(file)) return model_source(file, options, std::move(bytes));
  return (lowercase_extension(file) == ".nff" ? nff_source : json_source)(std::move(bytes), file, options);
}

SceneSource source_of_file(const fs::path& file, const LoadOptions& options) {
  if (is_model_file(file)) return model_source(file, options);
  const std::string extension = lowercase_extension(file);
  if (extension == ".nff") {
    std::optional<NffScene> nff = stream_nff(file);
    return nff ? source_of_nff(std::move(*nff), file, options) : nff_source(read_file(file), file, options);
  }
  std::string bytes = read_file(file);
  // JSON under another name is still JSON. Anything else gets read_model's list of the known formats.
  if (extension != ".json" && !std::string_view(bytes).substr(skip_json_space(bytes, 0)).starts_with('{')) {
    try {
      return model_source(file, options);
    } catch (const Error& error) {
      fail("{}, or .json or .nff for a scene", error.what());
    }
  }
  return json_source(std::move(bytes), file, options);
}

SceneDescription read_source(SceneSource source, const LoadOptions& options) {
  source.base.access = {options.allow, options.allow_missing};
  return read_scene(*source.document, std::move(source.base), warnings_for(options));
}

}  // namespace

SceneDescription load_json(std::string bytes, const fs::path& file, const LoadOptions& options) {
  return read_source(json_source(std::move(bytes), file, options), options);
}

SceneDescription load_nff(std::string bytes, const fs::path& file, const LoadOptions& options) {
  return read_source(nff_source(std::move(bytes), file, options), options);
}

SceneDescription load_bytes(std::string bytes, const fs::path& file, const LoadOptions& options) {
  return read_source(source_of_bytes(std::move(bytes), file, options), options);
}

SceneMaker open_scene(const fs::path& file, const std::string* bytes, const LoadOptions& options) {
  SceneSource source =
      bytes != nullptr ? source_of_bytes(*bytes, file, options) : source_of_file(file, options);
  source.base.access = {options.allow, options.allow_missing};
  return open_scene(std::move(source.document), std::move(source.base), warnings_for(options));
}

Scene load(const fs::path& file, const LoadOptions& options) {
  return Scene(std::make_shared<const SceneDescription>(read_source(source_of_file(file, options), options)));
}

}  // namespace glint
