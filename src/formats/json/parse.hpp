#pragma once

#include "formats/json/value.hpp"

namespace glint {

/// Parses source.text: JSON with comments, in which a backslash that starts no escape is read as the slash
/// of a path. The result is not yet linked. Throws Error.
Json parse_json(JsonSource& source);

}  // namespace glint
