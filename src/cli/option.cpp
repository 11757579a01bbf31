#include "cli/option.hpp"

#include <algorithm>
#include <cmath>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/number_text.hpp"
#include "cli/words.hpp"

namespace glint::cli {
namespace {

std::filesystem::path nonempty_path(const std::string& text) {
  if (text.empty()) fail("the path is empty");
  return text;
}

}  // namespace

Option Option::with_letter(char short_name) && {
  letter = short_name;
  return std::move(*this);
}

Option Option::repeating() && {
  repeats = true;
  return std::move(*this);
}

Option Option::suggesting(std::vector<std::string> words) && {
  suggestions = std::move(words);
  return std::move(*this);
}

Option flag(std::string name, std::string help, bool& target) {
  return option(std::move(name), "", std::move(help), [&target](const std::string&) { target = true; });
}

Option option(std::string name, std::string value, std::string help, Option::Setter set) {
  return {std::move(name), std::move(value), std::move(help), std::move(set)};
}

Option choice_option(std::string name, std::string value, const std::string& help,
                     const std::vector<std::string>& choices, Option::Setter set) {
  const auto check = [choices, set = std::move(set)](const std::string& text) {
    const std::string choice = lowercase(text);
    if (std::ranges::count(choices, choice) == 0) fail("expected {}, not \"{}\"", either_of(choices), text);
    set(choice);
  };
  return option(std::move(name), std::move(value), help + ": " + either_of(choices), check)
      .suggesting(choices);
}

Option path_option(std::string name, std::string value, std::string help, std::filesystem::path& target) {
  Option result = option(std::move(name), std::move(value), std::move(help),
                         [&target](const std::string& text) { target = nonempty_path(text); });
  result.completion = result.value == "DIR" ? Option::Completion::folders : Option::Completion::files;
  return result;
}

Option path_argument(std::string name, std::string help, std::filesystem::path& target) {
  return path_option(std::move(name), "", std::move(help), target);
}

Option path_arguments(std::string name, std::string help, std::vector<std::filesystem::path>& target) {
  Option result = option(std::move(name), "", std::move(help),
                         [&target](const std::string& text) { target.push_back(nonempty_path(text)); });
  result.completion = Option::Completion::files;
  return std::move(result).repeating();
}

std::int64_t parse_integer(const std::string& text, std::int64_t low, std::int64_t high) {
  const auto number = number_from_text<std::int64_t>(text);
  if (!number || *number < low || *number > high) {
    fail("expected a whole number from {} to {}, not \"{}\"", low, high, text);
  }
  return *number;
}

double parse_number(const std::string& text, double low, double high) {
  const auto number = number_from_text<double>(text);
  if (!number || !std::isfinite(*number)) fail("expected a number, not \"{}\"", text);
  if (*number < low) fail("expected at least {}, not {}", low, text);
  if (*number > high) fail("expected at most {}, not {}", high, text);
  return *number;
}

}  // namespace glint::cli
