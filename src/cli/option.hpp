#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace glint::cli {

/// One flag, option or positional argument. The parser, --help, the man page and the shell completions are
/// all made from these.
struct Option {
  /// Throws Error for a bad value; the parser puts the option's name before the message.
  using Setter = std::function<void(const std::string&)>;
  enum class Completion { nothing, files, folders };

  std::string name;   ///< "--output", or "INPUT" for a positional argument, which is always required.
  std::string value;  ///< The value's placeholder, such as "FILE". Empty for a flag or a positional.
  std::string help;   ///< A phrase with a capital and no full stop.
  Setter set;
  char letter = 0;  ///< 'o' for -o.
  /// Whether `set` is called for every use. If not, all uses must give the same value.
  bool repeats = false;
  Completion completion = Completion::nothing;
  std::vector<std::string> suggestions;

  bool positional() const { return !name.starts_with('-'); }
  bool is_flag() const { return !positional() && value.empty(); }

  Option with_letter(char short_name) &&;
  Option repeating() &&;
  Option suggesting(std::vector<std::string> words) &&;
};

Option flag(std::string name, std::string help, bool& target);
Option option(std::string name, std::string value, std::string help, Option::Setter set);
/// Takes one of `choices`, in any letter case, and lists them in the help.
Option choice_option(std::string name, std::string value, const std::string& help,
                     const std::vector<std::string>& choices, Option::Setter set);
/// Completes to folders if the placeholder is "DIR", else to files.
Option path_option(std::string name, std::string value, std::string help, std::filesystem::path& target);
Option path_argument(std::string name, std::string help, std::filesystem::path& target);
/// One or more.
Option path_arguments(std::string name, std::string help, std::vector<std::filesystem::path>& target);

inline constexpr double unbounded = std::numeric_limits<double>::infinity();

/// These throw Error unless all of `text` is a finite number from `low` to `high`.
std::int64_t parse_integer(const std::string& text, std::int64_t low, std::int64_t high);
double parse_number(const std::string& text, double low = -unbounded, double high = unbounded);

/// `target` is an integer or an optional one. With a name such as "X" and no placeholder it is positional.
template <typename Target>
Option integer_option(std::string name, std::string value, std::string help, Target& target, int low,
                      int high) {
  return option(std::move(name), std::move(value), std::move(help), [&target, low, high](const auto& text) {
    target = static_cast<int>(parse_integer(text, low, high));
  });
}

/// `target` is a double or an optional one.
template <typename Target>
Option number_option(std::string name, std::string value, std::string help, Target& target,
                     double low = -unbounded, double high = unbounded) {
  return option(std::move(name), std::move(value), std::move(help),
                [&target, low, high](const auto& text) { target = parse_number(text, low, high); });
}

}  // namespace glint::cli
