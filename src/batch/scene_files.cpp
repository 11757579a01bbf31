#include "batch/scene_files.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "formats/models/model.hpp"
#include "formats/other_renderers.hpp"
#include "formats/scene_survey.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

/// A folder of a stranger's models is confined as each of them is.
void drop_links_out_of(const fs::path& folder, const LoadOptions& options, std::vector<fs::path>& models) {
  const FileAccess access{options.allow, options.allow_missing};
  const FileGate gate(folder, access);
  std::erase_if(models, [&](const fs::path& model) {
    std::error_code ignored;
    if (!fs::is_symlink(model, ignored) || gate.admits(model)) return false;
    access.report_missing(
        fmt::format("{}: a link to no file in the folder (--allow DIR adds another)", model.string()),
        "leaving it out", warnings_for(options));
    return true;
  });
}

std::vector<SceneFile> scenes_below(const fs::path& folder, const LoadOptions& options,
                                    const StandsAlone& stands_alone) {
  const auto scene_of = [&](const fs::path& file) {
    return SceneFile{file, folder, file.lexically_relative(folder)};
  };
  const auto is_vouched_for = [&](const fs::path& file) {
    return stands_alone && stands_alone(scene_of(file));
  };
  std::vector<fs::path> scenes, models, others;
  for (const fs::path& file : visible_files_below(folder)) {
    const std::string extension = lowercase_extension(file);
    if (extension == ".json" || extension == ".nff") {
      if (!is_other_json(file) || is_vouched_for(file)) scenes.push_back(file);
    }
    if (is_model_file(file)) models.push_back(file);
    if (is_other_renderers_file(file) || (is_named_as_other_renderers(file) && is_vouched_for(file)))
      others.push_back(file);
  }
  drop_links_out_of(folder, options, others);
  scenes.insert(scenes.end(), others.begin(), others.end());
  const std::set<fs::path> included = files_included_by(scenes, options);
  std::set<fs::path> stems;
  for (fs::path scene : scenes) stems.insert(scene.replace_extension());
  std::erase_if(models, [&](const fs::path& model) {
    return !stems.empty() && (stems.contains(fs::path(model).replace_extension()) || !is_vouched_for(model));
  });
  drop_links_out_of(folder, options, models);
  scenes.insert(scenes.end(), models.begin(), models.end());
  std::vector<SceneFile> found;
  for (const fs::path& file : scenes) {
    std::error_code ignored;
    if (!included.contains(fs::weakly_canonical(file, ignored)) || is_vouched_for(file))
      found.push_back(scene_of(file));
  }
  if (found.empty()) fail("{}: the folder holds no scenes or models", folder.string());
  return found;
}

}  // namespace

std::set<fs::path> files_included_by(const std::vector<fs::path>& scenes, const LoadOptions& options) {
  std::set<fs::path> included;
  // Loading a scene reports its errors. Scenes that include each other must stay, or nothing would.
  const auto add_unless_circular = [&](const fs::path& scene, std::set<fs::path> includes) {
    std::error_code ignored;
    if (!includes.contains(fs::weakly_canonical(scene, ignored))) included.merge(includes);
  };
  for (const fs::path& scene : scenes) {
    if (is_named_as_other_renderers(scene)) {
      add_unless_circular(scene, other_renderers_includes(scene, options));
      continue;
    }
    try {
      const std::vector<fs::path> includes = survey_scene(scene).includes;
      included.insert(includes.begin(), includes.end());
    } catch (const Error&) {
      add_unless_circular(scene, apparent_includes(scene));
    }
  }
  return included;
}

std::vector<SceneFile> find_scenes(const std::vector<fs::path>& inputs, const LoadOptions& options,
                                   const StandsAlone& stands_alone) {
  std::vector<SceneFile> scenes;
  std::set<fs::path> seen;
  const auto add = [&](const SceneFile& scene) {
    std::error_code ignored;
    if (seen.insert(fs::absolute(scene.file, ignored).lexically_normal()).second) scenes.push_back(scene);
  };
  for (const fs::path& input : inputs) {
    std::error_code ignored;
    if (fs::is_directory(input, ignored)) {
      for (const SceneFile& scene : scenes_below(input, options, stands_alone)) add(scene);
    } else {
      add({input, input.parent_path(), input.filename()});
    }
  }
  return scenes;
}

}  // namespace glint
