#include "cli/help.hpp"

#include <fmt/core.h>

namespace glint::cli {
namespace {

constexpr std::size_t help_width = 80;
constexpr std::size_t option_column = 24;
constexpr std::size_t command_column = 11;

/// `lead`, then `text` from `column` on, broken between words.
std::string hanging_paragraph(const std::string& lead, std::size_t column, std::string_view text) {
  std::string result, line = lead;
  const auto break_line = [&] {
    result += line + '\n';
    line.clear();
  };
  if (!lead.empty() && lead.size() + 2 > column) break_line();
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    if (line.size() > column && line.size() + 1 + word.size() > help_width) break_line();
    line.resize(line.size() > column ? line.size() + 1 : column, ' ');
    line += word;
  }
  break_line();
  return result;
}

std::string option_list(std::string_view title, const std::vector<Option>& options) {
  std::string text = fmt::format("\n{}:\n", title);
  for (const Option& option : options) {
    text += hanging_paragraph("  " + option_label(option), option_column, option.help);
  }
  return text;
}

std::string example_list(const std::vector<Example>& examples) {
  std::string text = examples.empty() ? "" : "\nExamples:\n";
  for (const Example& example : examples) {
    text += fmt::format("  {}\n", example.command) + hanging_paragraph("", 6, example.purpose);
  }
  return text;
}

}  // namespace

std::string synopsis(const Usage& usage) {
  std::string text;
  for (const Option& argument : usage.arguments) text += option_label(argument) + ' ';
  return text + "[OPTIONS]";
}

std::string option_label(const Option& option) {
  if (option.positional()) return option.name + (option.repeats ? "..." : "");
  return (option.letter != 0 ? fmt::format("-{}, ", option.letter) : "") + option.name +
         (option.is_flag() ? "" : " ") + option.value;
}

std::string program_help(const Program& program) {
  std::string text =
      fmt::format("{1}.\n\nUsage: {0} COMMAND ARGUMENTS... [OPTIONS]\n", program.name, program.summary);
  std::string commands;
  std::vector<Example> examples;
  for (const auto& command : program.commands) {
    const Usage usage = command->usage();
    if (commands.empty()) {
      text +=
          fmt::format("       {0} {1}   (short for '{0} {2}')\n", program.name, synopsis(usage), usage.name);
    }
    commands += hanging_paragraph("  " + usage.name, command_column, usage.summary);
    if (!usage.examples.empty()) examples.push_back(usage.examples.front());
  }
  return fmt::format(
      "{0}\nCommands:\n{1}{2}\n'{3} COMMAND --help' lists its options; '{3} --version' prints the version.\n"
      "Exit status: 0 success, 1 images differ, 2 bad usage or input, 130 interrupted.",
      text, commands, example_list(examples), program.name);
}

std::string command_help(const Program& program, const Usage& usage) {
  std::string text = fmt::format("Usage: {} {} {}\n\n", program.name, usage.name, synopsis(usage));
  text += hanging_paragraph("", 0, usage.summary + ". " + usage.description);
  text += option_list("Arguments", usage.arguments);
  for (const OptionGroup& group : usage.groups) text += option_list(group.title, group.options);
  text += example_list(usage.examples);
  text.pop_back();
  return text;
}

}  // namespace glint::cli
