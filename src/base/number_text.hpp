#pragma once

#include <charconv>
#include <optional>
#include <string_view>
#include <utility>

namespace glint {

/// Nothing unless all of `text` is one decimal number of this type.
template <typename Number>
std::optional<Number> number_from_text(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number number{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end) return std::nullopt;
  return number;
}

/// Two integers with one of the `separators` between them, as in "640x360".
inline std::optional<std::pair<int, int>> integer_pair_from_text(std::string_view text,
                                                                 std::string_view separators) {
  const std::size_t at = text.find_first_of(separators);
  if (at == std::string_view::npos) return std::nullopt;
  const auto first = number_from_text<int>(text.substr(0, at));
  const auto second = number_from_text<int>(text.substr(at + 1));
  if (!first || !second) return std::nullopt;
  return std::pair(*first, *second);
}

}  // namespace glint
