#include "batch/scene_files.hpp"

#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "formats/models/model.hpp"
#include "formats/scene_survey.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

void remove_fragments(std::vector<fs::path>& scenes) {
  std::set<fs::path> included;
  for (const fs::path& scene : scenes) {
    try {
      const std::vector<fs::path> includes = survey_scene(scene).includes;
      included.insert(includes.begin(), includes.end());
    } catch (const Error&) {
      continue;  // The scene stays on the list, and loading it reports the error.
    }
  }
  std::erase_if(scenes, [&](const fs::path& scene) {
    std::error_code ignored;
    return included.contains(fs::weakly_canonical(scene, ignored));
  });
}

std::vector<fs::path> scenes_below(const fs::path& folder) {
  std::vector<fs::path> scenes, models;
  for (const fs::path& file : visible_files_below(folder)) {
    const std::string extension = lowercase_extension(file);
    if (extension == ".json" || extension == ".nff") scenes.push_back(file);
    if (is_model_file(file)) models.push_back(file);
  }
  remove_fragments(scenes);
  if (scenes.empty() && models.empty()) fail("{}: the folder holds no scenes or models", folder.string());
  return scenes.empty() ? models : scenes;
}

}  // namespace

std::vector<SceneFile> find_scenes(const std::vector<fs::path>& inputs) {
  std::vector<SceneFile> scenes;
  std::set<fs::path> seen;
  const auto add = [&](const fs::path& file, const fs::path& root, const fs::path& name) {
    std::error_code ignored;
    if (seen.insert(fs::absolute(file, ignored).lexically_normal()).second)
      scenes.push_back({file, root, name});
  };
  for (const fs::path& input : inputs) {
    std::error_code ignored;
    if (!fs::is_directory(input, ignored)) {
      add(input, input.parent_path(), input.filename());
      continue;
    }
    for (const fs::path& file : scenes_below(input)) add(file, input, file.lexically_relative(input));
  }
  return scenes;
}

}  // namespace glint
