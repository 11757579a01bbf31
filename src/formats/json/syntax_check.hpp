#pragma once

#include "formats/json/value.hpp"

namespace glint {

/// Throws an Error that places and explains the first fault in the syntax of source.text, if it has one.
void check_json_syntax(const JsonSource& source);

}  // namespace glint
