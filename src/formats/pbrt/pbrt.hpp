#pragma once

#include "formats/models/reader.hpp"
#include "stage/draft.hpp"

namespace glint {

/// Adds a scene of pbrt's version 3 or 4 to the draft, and sets its camera and settings. Throws Error.
void read_pbrt(ModelFile& file, Draft& draft);

/// What the text names with Include and Import, as far as it can be read.
std::vector<std::string> pbrt_includes(std::string bytes);

}  // namespace glint
