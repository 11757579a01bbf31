#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/number_text.hpp"
#include "cli/common_options.hpp"
#include "cli/words.hpp"
#include "settings/color_text.hpp"
#include "settings/table.hpp"

namespace glint::cli {
namespace {

SettingValue color_or_file(const std::string& text, bool may_be_file) {
  if (std::optional<SettingValue> color = color_from_text(text, may_be_file ? 1e12 : 1))
    return std::move(*color);
  if (!may_be_file) fail("expected a colour ({}), not \"{}\"", color_text_forms, text);
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(text, ignored))
    fail("\"{}\" is neither a file nor a colour ({})", text, color_text_forms);
  return std::filesystem::absolute(text, ignored).string();
}

std::vector<std::string> words_of(const ValueType& type) {
  if (type.has(Form::either_end))
    return {fmt::format("{}", type.range.min), fmt::format("{}", type.range.max)};
  const std::vector<std::string_view> names = type.choice_names();
  return {names.begin(), names.end()};
}

SettingValue typed_value(const std::string& text, const SettingRow& row) {
  const ValueType& type = row.type;
  if (row.flag.value.empty()) return true;
  if (type.has(Form::color)) return color_or_file(text, type.has(Form::file));
  if (type.has(Form::text)) return text;
  if (type.has(Form::integer))
    return parse_integer(text, std::llround(type.range.min), std::llround(type.range.max));
  const std::optional<double> number = number_from_text<double>(text);
  if (type.has(Form::number) && (number || type.choices.empty()))
    return parse_number(text, type.range.min, type.range.max);
  if (type.has(Form::angles) && text.find(',') != std::string::npos) return text;
  std::vector<std::string> words = words_of(type);
  if (std::ranges::count(words, lowercase(text)) > 0) return number ? SettingValue(*number) : text;
  if (type.has(Form::number)) words.emplace_back("a number");
  if (type.has(Form::angles)) words.emplace_back("AZIMUTH,ELEVATION");
  fail("expected {}, not \"{}\"", either_of(words), text);
}

void set_size(Settings& target, const std::string& text) {
  const bool is_square = text.find_first_of("xX") == std::string::npos;
  const auto size = integer_pair_from_text(is_square ? text + 'x' + text : text, "xX");
  if (!size || size->first < 1 || size->second < 1) {
    fail("expected a size such as 1280x720, or 256 for a square, not \"{}\"", text);
  }
  const auto [width, height] = *size;
  if (std::max(width, height) > limits::image_side || std::int64_t{width} * height > limits::image_pixels) {
    fail("{} is too large: the limits are {} a side and {} pixels", text, limits::image_side,
         limits::image_pixels);
  }
  target.insert(target.end(), {{"width", width}, {"height", height}});
}

void add_text(Settings& target, const std::string& name, const std::string& text) {
  auto setting = std::ranges::find(target, name, &Setting::name);
  if (setting == target.end()) setting = target.insert(setting, {name, std::vector<std::string>()});
  std::get<std::vector<std::string>>(setting->value).push_back(text);
}

/// With the choices, unless the placeholder shows them, and with a default number.
std::string help_of(const SettingRow& row) {
  std::string help(row.help);
  if (!row.type.choices.empty() && row.flag.value.find('|') == std::string_view::npos)
    help += ": " + either_of(words_of(row.type));
  const SettingValue fallback = row.default_value().value_or(false);
  if (const double* number = std::get_if<double>(&fallback); number != nullptr && *number != 0)
    help += fmt::format(" (default {})", *number);
  return row.type.has(Form::texts) ? help + "; may be repeated" : help;
}

}  // namespace

std::vector<Option> setting_options(Settings& target) {
  std::vector<Option> options{option("--size", "WxH|N", "The image's size in pixels; one number is a square",
                                     std::bind_front(set_size, std::ref(target)))};
  for (const SettingRow& row : setting_table()) {
    if (row.flag.name.empty()) continue;
    const auto set = [&target, &row](const std::string& text) {
      if (row.type.has(Form::texts)) return add_text(target, row.name(), text);
      target.push_back({row.name(), row.type.checked(typed_value(text, row), row.key())});
    };
    options.push_back(option(std::string(row.flag.name), std::string(row.flag.value), help_of(row), set)
                          .suggesting(words_of(row.type)));
    options.back().repeats = row.type.has(Form::texts);
  }
  return options;
}

std::vector<GroupLayout> scene_option_layout() {
  std::vector<GroupLayout> layout{
      {"Common", {"--output", "--size"}}, {"Quality"}, {"Look"}, {"Display"}, {"Parts"}};
  for (const SettingRow& row : setting_table()) {
    const auto group = std::ranges::find(layout, row.flag.group, &GroupLayout::title);
    if (group != layout.end()) group->option_names.emplace_back(row.flag.name);
  }
  layout[0].option_names.insert(layout[0].option_names.end(), {"--watch", "--quiet"});
  layout[1].option_names.emplace_back("--time-limit");
  return layout;
}

}  // namespace glint::cli
