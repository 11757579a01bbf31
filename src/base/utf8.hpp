#pragma once

#include <string>
#include <string_view>

namespace glint {

/// `bytes` with each byte that is not part of a valid UTF-8 sequence replaced by U+FFFD.
std::string valid_utf8(std::string_view bytes);

/// `bytes` with each character that a terminal would obey written as an escape, such as \u001b. JSON reads
/// the escape as the character.
std::string printable(std::string_view bytes);

}  // namespace glint
