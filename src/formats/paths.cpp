#include "formats/paths.hpp"

#include <algorithm>
#include <string>

#include "base/files.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_reference = 4096;

bool names_a_file(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored) && !fs::is_directory(path, ignored);
}

/// Of several matches it takes the first by name, as directory order differs between machines.
std::optional<fs::path> entry_in_any_case(const fs::path& folder, const fs::path& name) {
  std::error_code error;
  if (fs::exists(folder / name, error)) return folder / name;
  const std::string wanted = lowercase(name.string());
  std::optional<fs::path> best;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path found = entry->path().filename();
    if (lowercase(found.string()) == wanted && (!best || folder / found < *best)) best = folder / found;
  }
  return best;
}

std::optional<fs::path> file_in_any_case(fs::path folder, const fs::path& reference) {
  for (const fs::path& part : reference) {
    const auto entry = entry_in_any_case(folder, part);
    if (!entry) return std::nullopt;
    folder = *entry;
  }
  return names_a_file(folder) ? std::optional(folder) : std::nullopt;
}

}  // namespace

std::optional<fs::path> find_referenced_file(std::string_view reference, const fs::path& folder,
                                             StalePaths stale) {
  if (reference.empty() || reference.size() > longest_reference) return std::nullopt;
  if (reference.find('\0') != std::string_view::npos) return std::nullopt;
  if (names_a_file(folder / reference)) return folder / reference;

  std::string rest(reference);
  std::replace(rest.begin(), rest.end(), '\\', '/');
  while (true) {
    if (auto file = file_in_any_case(folder, rest)) return file;
    const std::size_t slash = rest.find('/');
    if (stale == StalePaths::refuse || slash == std::string::npos) return std::nullopt;
    rest.erase(0, slash + 1);
  }
}

fs::path file_identity(const fs::path& file) {
  std::error_code error;
  const fs::path canonical = fs::weakly_canonical(file, error);
  return error ? file : canonical;
}

}  // namespace glint
