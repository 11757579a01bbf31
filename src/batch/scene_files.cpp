#include "batch/scene_files.hpp"

#include <algorithm>
#include <set>

#include "base/fail.hpp"
#include "base/files.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> visible_files_below(const fs::path& folder) {
  std::vector<fs::path> files;
  try {
    for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
      std::error_code ignored;
      if (entry->path().filename().native().starts_with('.')) {
        entry.disable_recursion_pending();
      } else if (!entry->is_directory(ignored)) {
        files.push_back(entry->path());
      }
    }
  } catch (const fs::filesystem_error& error) {
    fail("{}: cannot read the folder or one below it: {}", folder.string(),
         lowercase(error.code().message()));
  }
  std::ranges::sort(files);
  return files;
}

std::vector<fs::path> scenes_below(const fs::path& folder) {
  std::vector<fs::path> scenes;
  for (const fs::path& file : visible_files_below(folder)) {
    const std::string extension = lowercase_extension(file);
    if (extension == ".json" || extension == ".nff") scenes.push_back(file);
  }
  if (scenes.empty()) fail("{}: the folder holds no scenes", folder.string());
  return scenes;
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
