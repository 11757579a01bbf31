#include "formats/paths.hpp"

#include <algorithm>
#include <charconv>
#include <string>

#include "base/files.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

bool names_a_file(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored) && !fs::is_directory(path, ignored);
}

}  // namespace

bool is_possible_path(std::string_view reference) {
  constexpr std::size_t longest = 4096;
  return !reference.empty() && reference.size() <= longest && reference.find('\0') == std::string_view::npos;
}

std::string with_forward_slashes(std::string_view reference) {
  std::string text(reference);
  std::ranges::replace(text, '\\', '/');
  return text;
}

std::string percent_decoded(std::string_view uri) {
  std::string text;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned code = 0;
    const char* digits = uri.data() + i + 1;
    const bool escape = uri[i] == '%' && i + 2 < uri.size() &&
                        std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    text += escape ? static_cast<char>(code) : uri[i];
    if (escape) i += 2;
  }
  return text;
}

std::optional<fs::path> entry_in_any_case(const fs::path& folder, const fs::path& name) {
  std::error_code error;
  if (fs::exists(fs::symlink_status(folder / name, error))) return folder / name;
  const std::string wanted = lowercase(name.string());
  std::optional<fs::path> best;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path found = entry->path().filename();
    if (lowercase(found.string()) == wanted && (!best || folder / found < *best)) best = folder / found;
  }
  return best;
}

std::optional<fs::path> find_referenced_file(std::string_view reference, const fs::path& folder) {
  if (!is_possible_path(reference)) return std::nullopt;
  if (names_a_file(folder / reference)) return folder / reference;
  std::optional<fs::path> file = folder;
  for (const fs::path& part : fs::path(with_forward_slashes(reference))) {
    if (file) file = entry_in_any_case(*file, part);
  }
  return file && names_a_file(*file) ? file : std::nullopt;
}

fs::path file_identity(const fs::path& file) {
  std::error_code error;
  const fs::path canonical = fs::weakly_canonical(file, error);
  return error ? file : canonical;
}

}  // namespace glint
