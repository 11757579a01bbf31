#pragma once

#include "formats/json/value.hpp"

namespace glint {

/// Applies "/json/pointer=VALUE" to the unlinked tree `root`, with the new values in `source`. A VALUE that
/// is not JSON is a string, and null removes. Missing parents are created; "-" appends to a list.
void apply_override(std::string_view edit, JsonSource& source, Json& root);

}  // namespace glint
