#include "formats/models/image_folders.hpp"

#include "base/files.hpp"
#include "formats/paths.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

/// Each missing image is looked for in all of them.
constexpr std::size_t most_image_folders = 200;

/// By name, and without links.
std::vector<fs::path> folders_within(const fs::path& folder) {
  std::vector<fs::path> found;
  std::error_code error, ignored;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (!entry->is_symlink(ignored) && entry->is_directory(ignored))
      found.push_back(folder / entry->path().filename());
  }
  std::ranges::sort(found);
  return found;
}

/// How many names the two paths share at their ends, in any letter case.
std::size_t shared_ending(const fs::path& a, const fs::path& b) {
  const fs::path first = lowercase(a.native()), second = lowercase(b.native());
  std::size_t count = 0;
  for (auto x = first.end(), y = second.end(); x != first.begin() && y != second.begin() && *--x == *--y;)
    ++count;
  return count;
}

}  // namespace

std::vector<fs::path> image_folders_of(const ModelFile& file) {
  if (file.options.access.piped) return {};
  const fs::path own = file.path.parent_path();
  const std::string stem = lowercase(file.path.stem().native());
  std::vector<fs::path> roots, folders;
  for (const fs::path& folder : folders_within(own)) {
    const std::string name = lowercase(folder.filename().native());
    // FBX unpacks its images to NAME.fbm, and SketchUp writes them to NAME.
    if (FileGate::is_for_appearance(name) || name == "tex" || name.find("texture") != std::string::npos ||
        name == stem || name == stem + ".fbm")
      roots.push_back(folder);
  }
  for (const fs::path& folder : folders_within(own / "..")) {
    if (FileGate::is_for_appearance(folder.filename().native())) roots.push_back(folder);
  }
  for (const fs::path& allowed : file.options.access.allow) {
    std::error_code error;
    const fs::path way = fs::relative(allowed, own.empty() ? "." : own, error);
    if (!error && !way.empty()) roots.push_back(own / way);
  }
  for (const fs::path& root : roots) {
    const std::size_t first = folders.size(), most = first + most_image_folders / roots.size();
    folders.push_back(root);
    for (std::size_t i = first; i < folders.size() && folders.size() < most; ++i) {
      for (const fs::path& inner : folders_within(folders[i])) {
        if (folders.size() < most) folders.push_back(inner);
      }
    }
  }
  return folders;
}

std::optional<FileGate::Found> find_in_image_folders(std::string_view reference,
                                                     const std::vector<fs::path>& folders,
                                                     const FileGate& gate) {
  const fs::path wanted = with_forward_slashes(reference);
  std::optional<FileGate::Found> best;
  for (const fs::path& folder : folders) {
    const auto found = gate.find(wanted.filename().native(), folder, FileGate::Kind::appearance);
    if (found && (!best || shared_ending(found->name, wanted) > shared_ending(best->name, wanted)))
      best = found;
  }
  return best;
}

}  // namespace glint
