#include "base/spelling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "base/files.hpp"

namespace glint {
namespace {

bool starts_a_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; }

}  // namespace

std::size_t edit_distance(std::string_view first, std::string_view second) {
  constexpr std::size_t longest = 64;
  const std::string a = lowercase(first.substr(0, longest));
  const std::string b = lowercase(second.substr(0, longest));
  std::vector<std::size_t> table((a.size() + 1) * (b.size() + 1));
  const auto cost = [&](std::size_t i, std::size_t j) -> std::size_t& {
    return table[i * (b.size() + 1) + j];
  };
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cost(i, j) = i + j;
      if (i == 0 || j == 0) continue;
      cost(i, j) = std::min(
          {cost(i - 1, j) + 1, cost(i, j - 1) + 1, cost(i - 1, j - 1) + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost(i, j) = std::min(cost(i, j), cost(i - 2, j - 2) + 1);
      }
    }
  }
  return table.back();
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 200;
  std::string result = "\"";
  for (const char c : text) {
    if (result.size() > longest && starts_a_character(c)) return result + "...\"";
    result += static_cast<unsigned char>(c) < ' ' ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return result + '"';
}

bool is_misspelling(std::string_view word, std::string_view intended) {
  return edit_distance(word, intended) <= std::max<std::size_t>(1, intended.size() / 3);
}

std::string suggest(std::string_view word, std::span<const std::string_view> known) {
  if (known.empty()) return "; none is defined";
  const std::string_view nearest = *std::min_element(known.begin(), known.end(), [&](auto a, auto b) {
    return edit_distance(word, a) < edit_distance(word, b);
  });
  if (is_misspelling(word, nearest)) return "; did you mean " + in_quotes(nearest) + "?";
  constexpr std::size_t most_listed = 128;  // Room for all keys of a material.
  std::string list = "; expected one of ";
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (i == most_listed) return list + ", ...";
    list += (i == 0 ? "" : ", ") + in_quotes(known[i]);
  }
  return list;
}

}  // namespace glint
