#pragma once

#include <string>
#include <vector>

#include "formats/models/reader.hpp"

namespace glint {

/// Warns of each required extension that glint lacks and can do without. Throws Error for any other.
void check_required_extensions(const std::vector<std::string>& required, const ModelFile& file);

}  // namespace glint
