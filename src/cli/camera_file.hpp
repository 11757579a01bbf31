#pragma once

#include "batch/shot_loader.hpp"

namespace glint::cli {

/// The transforms.json of the shots, to be written to `file`. Those of a scene that cannot be loaded are left
/// out.
std::string camera_file_json(std::span<const Shot> shots, ShotLoader& loader,
                             const std::filesystem::path& file);

}  // namespace glint::cli
