#pragma once

#include <filesystem>
#include <vector>

namespace glint {

enum class LinkedFolders { skipped, entered };

/// The sorted files at any depth below `folder`, less hidden ones. Throws Error.
std::vector<std::filesystem::path> visible_files_below(const std::filesystem::path& folder,
                                                       LinkedFolders links = LinkedFolders::skipped);

/// Whether `file` is `folder`, or lies at any depth below it. Neither need exist.
bool lies_in(const std::filesystem::path& file, const std::filesystem::path& folder);

/// A new one, for the caller to remove. Throws Error.
std::filesystem::path make_temporary_folder();

/// Creates the folders that `file` is to lie in. Throws Error.
void create_folder_above(const std::filesystem::path& file);

}  // namespace glint
