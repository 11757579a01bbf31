#include "cli/dispatch.hpp"

#include <algorithm>
#include <cstdio>

#include "base/fail.hpp"
#include "base/version.hpp"
#include "cli/console.hpp"
#include "cli/help.hpp"
#include "cli/interrupt.hpp"
#include "cli/parser.hpp"
#include "cli/words.hpp"
#include "simd/target.hpp"

namespace glint::cli {
namespace {

/// Takes the command's name, if there is one, off `words`. Null if there is none.
Command* take_command(const Program& program, std::vector<std::string>& words) {
  if (words.empty()) return nullptr;
  const std::string first = words.front();
  std::vector<std::string> names;
  for (const auto& command : program.commands) {
    names.push_back(command->usage().name);
    if (names.back() != first) continue;
    words.erase(words.begin());
    return command.get();
  }
  std::error_code ignored;
  if (first.starts_with('-') || first.find_first_of("./") != std::string::npos ||
      std::filesystem::exists(first, ignored)) {
    return nullptr;
  }
  fail("\"{}\" is neither a command nor a file{}\nRun '{} --help' for the commands.", first,
       spelling_hint(first, names), program.name);
}

bool asks_for(const std::vector<std::string>& words, std::string_view word) {
  const auto options_end = std::ranges::find(words, "--");
  return std::find(words.begin(), options_end, word) != options_end;
}

ExitStatus run_words(const Program& program, std::vector<std::string>& words) {
  if (words.empty()) {
    print_note(program_help(program));
    return ExitStatus::failure;
  }
  const bool help_command = words.front() == "help";
  if (help_command) words.erase(words.begin());
  Command* command = take_command(program, words);
  if (help_command || asks_for(words, "--help") || asks_for(words, "-h")) {
    print_line(command != nullptr ? command_help(program, command->usage()) : program_help(program));
    return ExitStatus::success;
  }
  if (asks_for(words, "--version")) {
    print_line(fmt::format("{} {}\nSIMD targets on this CPU: {}", program.name, version(),
                           joined(supported_simd_targets(), " ")));
    return ExitStatus::success;
  }
  if (command == nullptr) command = program.commands.at(0).get();
  const Usage usage = command->usage();
  try {
    parse_arguments(usage, words);
  } catch (const Error& error) {
    fail("{}\nRun '{} {} --help' for the options.", error.what(), program.name, usage.name);
  }
  return command->run();
}

}  // namespace

std::vector<Option> Usage::options() const {
  std::vector<Option> all;
  for (const OptionGroup& group : groups) all.insert(all.end(), group.options.begin(), group.options.end());
  return all;
}

ExitStatus dispatch(const Program& program, std::vector<std::string> words) {
  handle_interrupts();
  ExitStatus status = ExitStatus::failure;
  try {
    status = run_words(program, words);
    if (std::ferror(stdout) != 0) fail("cannot write to standard output");
  } catch (const std::bad_alloc&) {
    print_error("out of memory");
  } catch (const std::exception& error) {
    status = ExitStatus::failure;
    print_error(error.what());
  }
  return interrupt_flag() ? ExitStatus::interrupted : status;
}

}  // namespace glint::cli
