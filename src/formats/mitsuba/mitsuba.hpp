#pragma once

#include <set>

#include "formats/models/reader.hpp"
#include "stage/draft.hpp"

// The XML scenes of Mitsuba 0.5 to 3.
namespace glint {

/// Adds the scene to the draft, and returns the names that its `$` asked for. Throws Error.
std::set<std::string> read_mitsuba(ModelFile& file, const Definitions& definitions, Draft& draft);

/// Reads only the files that the scene includes, which its gate then lists. Throws Error.
void follow_mitsuba_includes(ModelFile& file, const Definitions& definitions);

}  // namespace glint
