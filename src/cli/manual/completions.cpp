#include <fmt/core.h>

#include "cli/manual/manual.hpp"
#include "cli/words.hpp"

// In each shell, a line that names no command completes like the program's first.
namespace glint::cli {
namespace {

std::vector<Usage> usages_of(const Program& program) {
  std::vector<Usage> usages;
  usages.reserve(program.commands.size());
  for (const auto& command : program.commands) {
    usages.push_back(command->usage());
    usages.back().groups.push_back({"", {option("--help", "", "Print the options", nullptr)}});
  }
  return usages;
}

std::vector<std::string> command_names(const std::vector<Usage>& usages) {
  std::vector<std::string> names;
  names.reserve(usages.size());
  for (const Usage& usage : usages) names.push_back(usage.name);
  return names;
}

std::vector<std::string> spellings_of(const Option& option) {
  if (option.letter == 0) return {option.name};
  return {option.name, fmt::format("-{}", option.letter)};
}

std::string bash_value_action(const Option& option) {
  switch (option.completion) {
    case Option::Completion::files: return "kind=-f";
    case Option::Completion::folders: return "kind=-d";
    case Option::Completion::nothing: break;
  }
  return fmt::format("kind= words='{}'", joined(option.suggestions, " "));
}

std::string zsh_value_action(const Option& option) {
  switch (option.completion) {
    case Option::Completion::files: return "_files";
    case Option::Completion::folders: return "_files -/";
    case Option::Completion::nothing: break;
  }
  return option.suggestions.empty() ? " " : fmt::format("({})", joined(option.suggestions, " "));
}

std::string fish_value_action(const Option& option) {
  if (option.is_flag()) return "";
  switch (option.completion) {
    case Option::Completion::files: return " -r -F";
    case Option::Completion::folders: return " -x -a '(__fish_complete_directories)'";
    case Option::Completion::nothing: break;
  }
  return fmt::format(" -x -a '{}'", joined(option.suggestions, " "));
}

std::string zsh_quoted(std::string_view text) { return '"' + escaped(text, "\\\"$`") + '"'; }

std::string fish_quoted(std::string_view text) { return '\'' + escaped(text, "\\'") + '\''; }

}  // namespace

std::string bash_completion(const Program& program) {
  const std::vector<Usage> usages = usages_of(program);
  std::string option_cases, value_cases;
  for (const Usage& usage : usages) {
    std::vector<std::string> names;
    for (const Option& option : usage.options()) {
      names.push_back(option.name);
      if (option.is_flag()) continue;
      value_cases += fmt::format("    {0}:{1}) {2} ;;\n", usage.name,
                                 joined(spellings_of(option), fmt::format(" | {}:", usage.name)),
                                 bash_value_action(option));
    }
    option_cases += fmt::format("        {}) words='{}' ;;\n", usage.name, joined(names, " "));
  }
  return fmt::format(R"(_glint() {{
  local word=$2 previous=$3 command={0} kind=-f words=
  case ${{COMP_WORDS[1]}} in {1}) command=${{COMP_WORDS[1]}} ;; esac
  # Bash splits --option=value into three words.
  [[ $previous == = ]] && previous=${{COMP_WORDS[COMP_CWORD - 2]}}
  case $command:$previous in
{3}    *)
      ((COMP_CWORD == 1)) && words='{2}'
      [[ $word == -* ]] && case $command in
{4}      esac
      ;;
  esac
  [[ $kind ]] && compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen $kind -W "$words" -- "$word")
}}
complete -F _glint glint
)",
                     usages.front().name, joined(command_names(usages), " | "),
                     joined(command_names(usages), " "), value_cases, option_cases);
}

std::string zsh_completion(const Program& program) {
  const std::vector<Usage> usages = usages_of(program);
  std::string commands, cases;
  for (const Usage& usage : usages) {
    commands += fmt::format("  {}\n", zsh_quoted(usage.name + ':' + usage.summary));
    cases += fmt::format("  {})\n    _arguments -S \\\n", usage.name);
    for (const Option& option : usage.options()) {
      const std::string value =
          option.is_flag() ? "" : fmt::format(":{}:{}", option.value, zsh_value_action(option));
      for (const std::string& spelling : spellings_of(option)) {
        const char* value_place = option.is_flag() ? "" : spelling == option.name ? "=" : "+";
        cases += fmt::format("      {} \\\n",
                             zsh_quoted(fmt::format("{}{}{}[{}]{}", option.repeats ? "*" : "", spelling,
                                                    value_place, escaped(option.help, "[]"), value)));
      }
    }
    cases += "      '*:file:_files'\n    ;;\n";
  }
  return fmt::format(R"(#compdef glint
local command={0}
local -a commands=(
{1})
if (( CURRENT == 2 )); then
  _describe command commands
elif [[ $words[2] == ({2}) ]]; then
  command=$words[2]
  shift words
  (( CURRENT-- ))
fi
case $command in
{3}esac
)",
                     usages.front().name, commands, joined(command_names(usages), "|"), cases);
}

std::string fish_completion(const Program& program) {
  const std::vector<Usage> usages = usages_of(program);
  std::string text = fmt::format(R"(function __glint_runs
    set -l words (commandline -opc) ''
    contains -- $words[2] {1}; or set words[2] {0}
    test $words[2] = $argv[1]
end
)",
                                 usages.front().name, joined(command_names(usages), " "));
  for (const Usage& usage : usages) {
    text += fmt::format("complete -c glint -n __fish_use_subcommand -a {} -d {}\n", usage.name,
                        fish_quoted(usage.summary));
    for (const Option& option : usage.options()) {
      text += fmt::format("complete -c glint -n '__glint_runs {}'{} -l {}{} -d {}\n", usage.name,
                          option.letter != 0 ? fmt::format(" -s {}", option.letter) : "",
                          option.name.substr(2), fish_value_action(option), fish_quoted(option.help));
    }
  }
  return text;
}

}  // namespace glint::cli
