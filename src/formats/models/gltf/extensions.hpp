#pragma once

#include "formats/models/reader.hpp"

namespace glint {

/// Warns if glint lacks the extension and can do without it. Throws Error if it cannot.
void check_required_extension(std::string_view name, const ModelFile& file);

}  // namespace glint
