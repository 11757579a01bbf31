#pragma once

#include <span>
#include <string>
#include <string_view>

namespace glint {

/// In double quotes, shortened if long, and with control characters escaped.
std::string in_quotes(std::string_view text);

/// Counts insertions, deletions, substitutions and swaps of neighbours, and ignores letter case.
std::size_t edit_distance(std::string_view first, std::string_view second);

/// Whether `word` could be a slip for `intended`.
bool is_misspelling(std::string_view word, std::string_view intended);

/// `; did you mean "radius"?` if one of `known` is close to `word`, else a list of them.
std::string suggest(std::string_view word, std::span<const std::string_view> known);

}  // namespace glint
