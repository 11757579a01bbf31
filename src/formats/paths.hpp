#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace glint {

enum class StalePaths {
  refuse,
  /// For paths from another machine: drops leading folders, one by one, until the rest is found in `folder`.
  search_folder,
};

/// The file that a scene or model in `folder` names. Backslashes and another letter case are accepted where
/// the exact name does not exist.
std::optional<std::filesystem::path> find_referenced_file(std::string_view reference,
                                                          const std::filesystem::path& folder,
                                                          StalePaths stale = StalePaths::refuse);

/// Equal for all paths that lead to one file: the canonical path, where there is one.
std::filesystem::path file_identity(const std::filesystem::path& file);

}  // namespace glint
