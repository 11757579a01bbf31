#pragma once

#include "formats/models/reader.hpp"

// Where to look for an image that is not where its model says.
namespace glint {

/// The folders in which packages keep images, beside the model or beside its folder, then the allowed ones,
/// each followed by those below it.
std::vector<std::filesystem::path> image_folders_of(const ModelFile& file);

/// The file whose path ends in most of `reference`, or else the first of its name.
std::optional<FileGate::Found> find_in_image_folders(std::string_view reference,
                                                     const std::vector<std::filesystem::path>& folders,
                                                     const FileGate& gate);

}  // namespace glint
