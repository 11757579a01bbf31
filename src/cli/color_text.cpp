#include "cli/color_text.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <optional>
#include <vector>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/number_text.hpp"
#include "cli/json_output.hpp"

namespace glint::cli {
namespace {

/// With the values that CSS gives them.
constexpr std::pair<std::string_view, std::string_view> color_names[] = {
    {"black", "000000"},  {"white", "ffffff"},   {"grey", "808080"},   {"gray", "808080"},
    {"silver", "c0c0c0"}, {"red", "ff0000"},     {"green", "008000"},  {"blue", "0000ff"},
    {"yellow", "ffff00"}, {"orange", "ffa500"},  {"purple", "800080"}, {"pink", "ffc0cb"},
    {"brown", "a52a2a"},  {"gold", "ffd700"},    {"navy", "000080"},   {"teal", "008080"},
    {"cyan", "00ffff"},   {"magenta", "ff00ff"}, {"lime", "00ff00"},   {"ivory", "fffff0"}};

constexpr std::string_view color_forms = "a name such as white, '#rrggbb', a number, or R,G,B from 0 to 1";

/// Six digits may do without the #, which starts a comment in a shell.
std::optional<std::string> hex_digits(std::string text) {
  for (const auto& [name, digits] : color_names) {
    if (text == name) return std::string(digits);
  }
  if (text.starts_with('#')) {
    text =
        text.size() == 4 ? std::string{text[1], text[1], text[2], text[2], text[3], text[3]} : text.substr(1);
  }
  if (text.size() != 6 || text.find_first_not_of("0123456789abcdef") != std::string::npos)
    return std::nullopt;
  return text;
}

std::optional<std::string> typed_color(const std::string& text, double most) {
  if (const auto digits = hex_digits(lowercase(text))) return json_string('#' + *digits);
  std::string numbers = text;
  std::erase_if(numbers, [](char c) { return c == ' ' || c == '[' || c == ']'; });
  std::vector<double> channels;
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = numbers.find(',', start);
    const std::optional<double> value = number_from_text<double>(numbers.substr(start, end - start));
    if (!value || !(*value >= 0 && *value <= most)) return std::nullopt;
    channels.push_back(*value);
  }
  if (channels.size() == 1) return fmt::format("{}", channels[0]);
  if (channels.size() == 3) return fmt::format("[{}, {}, {}]", channels[0], channels[1], channels[2]);
  return std::nullopt;
}

}  // namespace

std::string color_to_json(const std::string& text) {
  const std::optional<std::string> color = typed_color(text, 1);
  if (!color) fail("expected a colour ({}), not \"{}\"", color_forms, text);
  return *color;
}

std::string background_to_json(const std::string& text) {
  if (const std::optional<std::string> color = typed_color(text, 1e12)) return *color;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(text, ignored))
    fail("\"{}\" is neither a file nor a colour ({})", text, color_forms);
  // A scene would look for a relative name in its own folder first.
  return fmt::format(R"({{"file": {}}})", json_string(std::filesystem::absolute(text, ignored).string()));
}

}  // namespace glint::cli
