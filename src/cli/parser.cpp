#include "cli/parser.hpp"

// The one place that includes CLI11, which is slow to compile.
#include <CLI/CLI.hpp>
#include <algorithm>

#include "base/fail.hpp"
#include "cli/words.hpp"

namespace glint::cli {
namespace {

const CLI::Option* declare_option(CLI::App& app, const Option& option) {
  const std::string names =
      option.letter != 0 ? fmt::format("-{},{}", option.letter, option.name) : option.name;
  if (option.is_flag()) return app.add_flag(names)->disable_flag_override();
  // CLI11 would split a file named [a,b] in a list of arguments, so the list is what it leaves over.
  if (option.positional() && option.repeats) return nullptr;
  return app.add_option(names)->type_name("value")->take_all();
}

/// Throws Error for an unknown option.
std::vector<std::string> leftover_arguments(const CLI::App& app, const std::vector<Option>& options) {
  std::vector<std::string> names, arguments;
  for (const Option& option : options) {
    if (!option.positional()) names.push_back(option.name);
  }
  bool options_ended = false;
  for (const std::string& word : app.remaining()) {
    if (options_ended || word == "-" || !word.starts_with('-')) {
      arguments.push_back(word);
    } else if (word == "--") {
      options_ended = true;
    } else {
      const std::string name = word.substr(0, word.find('='));
      fail("unknown option \"{}\"{}", name, spelling_hint(name, names));
    }
  }
  return arguments;
}

void apply_values(const Option& option, const std::vector<std::string>& values) {
  if (values.empty() && option.positional()) fail("{} is missing", option.name);
  try {
    if (option.repeats) {
      for (const std::string& value : values) option.set(value);
    } else if (!values.empty()) {
      if (const auto pair = std::ranges::adjacent_find(values, std::not_equal_to()); pair != values.end()) {
        fail("is given twice, as \"{}\" and as \"{}\"{}", pair[0], pair[1],
             option.name == "--view" ? "; for a picture of each, list them as in --views front,top" : "");
      }
      option.set(values.back());
    }
  } catch (const Error& error) {
    fail("{}: {}", option.name, error.what());
  }
}

}  // namespace

void parse_arguments(const Usage& usage, const std::vector<std::string>& words) {
  std::vector<Option> options = usage.options();
  options.insert(options.end(), usage.arguments.begin(), usage.arguments.end());

  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  std::vector<const CLI::Option*> declared;
  declared.reserve(options.size());
  for (const Option& option : options) declared.push_back(declare_option(app, option));
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));  // CLI11 reads from the back.
  } catch (const CLI::ParseError& error) {
    fail("{}", error.what());
  }
  const std::vector<std::string> list = leftover_arguments(app, options);
  const bool takes_list = std::ranges::count(declared, nullptr) > 0;
  if (!takes_list && !list.empty()) fail("one argument too many: \"{}\"", list.front());
  for (std::size_t i = 0; i < options.size(); ++i) {
    apply_values(options[i], declared[i] != nullptr ? declared[i]->results() : list);
  }
}

}  // namespace glint::cli
