#include "base/folders.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"

namespace glint {

namespace fs = std::filesystem;

namespace {

/// Whether it is a link to a folder that the way to it has passed through.
bool leads_back(const fs::directory_entry& entry) {
  std::error_code ignored;
  for (fs::path above = entry.path(); entry.is_symlink(ignored) && above.has_relative_path();) {
    above = above.parent_path();
    if (lies_in(above / ".", entry.path())) return true;
  }
  return false;
}

}  // namespace

std::vector<fs::path> visible_files_below(const fs::path& folder, LinkedFolders links) {
  std::vector<fs::path> files;
  try {
    using enum fs::directory_options;
    for (fs::recursive_directory_iterator
             entry(folder, links == LinkedFolders::entered ? follow_directory_symlink : none),
         end;
         entry != end; ++entry) {
      std::error_code ignored;
      if (entry->path().filename().native().starts_with('.') || leads_back(*entry)) {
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

std::filesystem::path make_temporary_folder() {
  std::string folder = (std::filesystem::temp_directory_path() / "glint-parts-XXXXXX").string();
  if (mkdtemp(folder.data()) == nullptr)
    fail("{}: cannot create the folder: {}", folder, lowercase(std::generic_category().message(errno)));
  return folder;
}

void create_folder_above(const fs::path& file) {
  std::error_code error;
  if (file.has_parent_path()) fs::create_directories(file.parent_path(), error);
  if (error)
    fail("{}: cannot create the folder: {}", file.parent_path().string(), lowercase(error.message()));
}

}  // namespace glint
