#include "base/folders.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"

namespace glint {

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

bool lies_in(const fs::path& file, const fs::path& folder) {
  std::error_code ignored;
  const fs::path way = fs::relative(fs::absolute(file, ignored), fs::absolute(folder, ignored), ignored);
  return !way.empty() && *way.begin() != "..";
}

void create_folder_above(const fs::path& file) {
  std::error_code error;
  if (file.has_parent_path()) fs::create_directories(file.parent_path(), error);
  if (error)
    fail("{}: cannot create the folder: {}", file.parent_path().string(), lowercase(error.message()));
}

void require_not_an_input(const fs::path& output, const std::vector<fs::path>& inputs) {
  for (const fs::path& input : inputs) {
    std::error_code ignored;
    if (fs::equivalent(output, input, ignored)) fail("{}: will not overwrite an input", output.string());
  }
}

}  // namespace glint
