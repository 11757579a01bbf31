#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace glint {

/// The file that a scene in `folder` names, wherever it lies. Backslashes and another letter case are
/// accepted where the exact name does not exist. Models go through FileGate.
std::optional<std::filesystem::path> find_referenced_file(std::string_view reference,
                                                          const std::filesystem::path& folder);

/// Whether a file could have this path at all.
bool is_possible_path(std::string_view reference);
std::string with_forward_slashes(std::string_view reference);
/// "a b" for the URI "a%20b". A percent sign that starts no escape stays.
std::string percent_decoded(std::string_view uri);
/// folder / name, or else the first by name of its spellings in another case. Links are not followed.
std::optional<std::filesystem::path> entry_in_any_case(const std::filesystem::path& folder,
                                                       const std::filesystem::path& name);

/// Equal for all paths that lead to one file: the canonical path, where there is one.
std::filesystem::path file_identity(const std::filesystem::path& file);

}  // namespace glint
