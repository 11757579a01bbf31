#pragma once

#include <string>
#include <string_view>

namespace glint {

struct Recoded {
  std::string text;
  std::size_t taken = 0;   ///< The bytes before the first character that is not valid.
  bool cut_short = false;  ///< Whether they end within that one.
};

/// The one conversion between encodings, which are named as iconv does. Throws Error if it lacks one.
Recoded recode(std::string_view bytes, const char* from, const char* to);

/// Those of valid_utf8(bytes).
std::u32string code_points_of(std::string_view bytes);

/// `bytes` with each byte that is not part of a valid UTF-8 sequence replaced by U+FFFD.
std::string valid_utf8(std::string_view bytes);

/// `bytes` with each character that a terminal would obey written as an escape, such as \u001b. JSON reads
/// the escape as the character.
std::string printable(std::string_view bytes);

}  // namespace glint
