#include "formats/file_gate.hpp"

#include <algorithm>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/paths.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

/// Empty if there is no such folder.
fs::path real_folder_of(const fs::path& folder) {
  std::error_code ignored;
  return fs::canonical(folder.empty() ? "." : folder, ignored);
}

/// The first step of the way down from `folder` to `file`, or nothing if there is no such way.
std::optional<fs::path> first_step_below(const fs::path& folder, const fs::path& file) {
  const auto [left, step] = std::mismatch(folder.begin(), folder.end(), file.begin(), file.end());
  return !folder.empty() && left == folder.end() && step != file.end() ? std::optional(*step) : std::nullopt;
}

}  // namespace

void FileAccess::report_missing(const std::string& lack, std::string_view remedy, const Warn& warn) const {
  if (!allow_missing) fail("{}; --allow-missing goes on without it", lack);
  warn(fmt::format("{}; {}", lack, remedy));
}

FileGate::FileGate(fs::path folder, const FileAccess& access)
    : folder_(std::move(folder)), real_folder_(real_folder_of(folder_)), piped_(access.piped) {
  for (const fs::path& allowed : access.allow) {
    if (!allowed.empty()) allowed_.push_back(real_folder_of(allowed));
  }
}

std::optional<FileGate::Found> FileGate::find(std::string_view reference, const fs::path& folder,
                                              Kind kind) const {
  return search(reference, folder, kind, true);
}

std::optional<FileGate::Found> FileGate::find_whole(std::string_view reference, const fs::path& folder,
                                                    Kind kind) const {
  return search(reference, folder, kind, false);
}

std::optional<FileGate::Found> FileGate::search(std::string_view reference, const fs::path& folder, Kind kind,
                                                bool may_shorten) const {
  if (!is_possible_path(reference)) return std::nullopt;
  // The way to `folder` is followed like the rest, since the model may have a link on it.
  std::vector<fs::path> starts{real_folder_ /
                               (folder_.empty() ? folder : folder.lexically_relative(folder_))};
  if (piped_) starts.insert(starts.end(), allowed_.begin(), allowed_.end());
  const std::string slashed = with_forward_slashes(reference);
  for (const fs::path& start : starts) {
    if (!start.is_absolute()) continue;
    if (auto file = slashed != reference ? follow(start / reference, kind) : std::nullopt) return file;
    for (std::size_t at = 0; at < slashed.size(); at = std::min(slashed.find('/', at), slashed.size()) + 1) {
      if (auto file = follow(start / slashed.substr(at), kind)) return file;
      if (!may_shorten) break;
    }
  }
  return std::nullopt;
}

bool FileGate::admits(const fs::path& file) const {
  return follow(real_folder_of(file.parent_path()) / file.filename(), Kind::data).has_value();
}

// Not fs::canonical, for which "../private/../model/a.png" exists only if the private folder does. Here ".."
// cancels the name before it unseen, in the path and in each link.
std::optional<FileGate::Found> FileGate::follow(fs::path path, Kind kind) const {
  constexpr int most_links = 40;  // As Linux has it.
  std::error_code error;
  fs::path name;
  for (int links = 0; links <= most_links; ++links) {
    path = path.lexically_normal();
    fs::path at;
    auto part = path.begin();
    while (part != path.end() && !fs::is_symlink(at, error)) {
      const std::optional<fs::path> entry = entry_in_any_case(at, *part++);
      if (!entry) return std::nullopt;
      at = *entry;
    }
    if (part == path.end() && name.empty()) name = at;
    if (!fs::is_symlink(at, error)) {
      if (!is_within_bounds(at, kind) || !fs::is_regular_file(at, error)) return std::nullopt;
      return Found{as_user_names(name), as_user_names(at)};
    }
    at = at.parent_path() / fs::read_symlink(at, error);
    while (part != path.end()) at /= *part++;
    path = at;
  }
  return std::nullopt;
}

bool FileGate::is_within_bounds(const fs::path& real, Kind kind) const {
  const auto holds_it = [&](const fs::path& folder) { return first_step_below(folder, real).has_value(); };
  if (std::ranges::any_of(allowed_, holds_it)) return true;
  if (piped_) return false;
  if (holds_it(real_folder_)) return true;
  const auto neighbour = first_step_below(real_folder_.parent_path(), real.parent_path());
  return kind == Kind::appearance && neighbour && is_for_appearance(neighbour->native());
}

bool FileGate::is_for_appearance(std::string_view folder_name) {
  const std::string name = lowercase(folder_name);
  return name == "textures" || name == "materials" || name == "maps" || name == "images";
}

fs::path FileGate::as_user_names(const fs::path& real) const {
  return folder_ / real.lexically_relative(real_folder_);
}

std::string FileGate::read(const Found& file, std::size_t most) {
  if (std::ranges::count(files_, file.target) == 0) files_.push_back(file.target);
  return read_file(file.target, most);
}

std::string FileGate::not_found(std::string_view what, std::string_view reference) {
  return fmt::format("cannot find {} \"{}\" where the model may read (--allow DIR adds a folder)", what,
                     reference);
}

}  // namespace glint
