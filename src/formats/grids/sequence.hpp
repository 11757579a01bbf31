#pragma once

#include "formats/grids/grid_file.hpp"

namespace glint {

/// Whether a run of # in the name of a grid file stands for the number of a frame.
bool is_grid_sequence(const std::filesystem::path& file);

/// The files of a volume. Each may be a sequence.
struct VolumeFiles {
  std::filesystem::path density, temperature;  ///< The second may be empty.
  GridChoice choice;
  FileAccess access;
};

/// As model_of_grids, with its `files`. A sequence is read as its frames are asked for. Throws Error.
Model read_volume_files(const VolumeFiles& files, bool upright);

}  // namespace glint
