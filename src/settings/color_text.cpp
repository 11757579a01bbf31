#include "settings/color_text.hpp"

#include "base/files.hpp"
#include "base/number_text.hpp"

namespace glint {
namespace {

/// With the values that CSS gives them.
constexpr std::pair<std::string_view, std::string_view> color_names[] = {
    {"black", "000000"},  {"white", "ffffff"},   {"grey", "808080"},   {"gray", "808080"},
    {"silver", "c0c0c0"}, {"red", "ff0000"},     {"green", "008000"},  {"blue", "0000ff"},
    {"yellow", "ffff00"}, {"orange", "ffa500"},  {"purple", "800080"}, {"pink", "ffc0cb"},
    {"brown", "a52a2a"},  {"gold", "ffd700"},    {"navy", "000080"},   {"teal", "008080"},
    {"cyan", "00ffff"},   {"magenta", "ff00ff"}, {"lime", "00ff00"},   {"ivory", "fffff0"}};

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

}  // namespace

std::optional<SettingValue> color_from_text(const std::string& text, double most) {
  if (const auto digits = hex_digits(lowercase(text))) return '#' + *digits;
  std::string numbers = text;
  std::erase_if(numbers, [](char c) { return c == ' ' || c == '[' || c == ']'; });
  std::vector<double> channels;
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
    end = numbers.find(',', start);
    const std::optional<double> value = number_from_text<double>(numbers.substr(start, end - start));
    if (!value || !(*value >= 0 && *value <= most)) return std::nullopt;
    channels.push_back(*value);
  }
  if (channels.size() == 1) return channels[0];
  if (channels.size() == 3) return channels;
  return std::nullopt;
}

}  // namespace glint
