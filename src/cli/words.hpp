#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// Numbers and lists as a person reads them.
namespace glint::cli {

std::string joined(const std::vector<std::string>& words, std::string_view separator);

/// "a, b or c".
std::string either_of(const std::vector<std::string>& words);

/// "1 sphere", "12,000 spheres". The plural is `noun` with an s unless it is given.
std::string counted(std::uint64_t count, std::string_view noun, std::string_view plural = {});

/// "38 ms", "4.2 s", "3 min 05 s", "2 h 10 min".
std::string duration_text(double seconds);

/// `; did you mean "WORD"?` if one of `known` is a few keystrokes from `typed`, else nothing.
std::string spelling_hint(std::string_view typed, const std::vector<std::string>& known);

}  // namespace glint::cli
