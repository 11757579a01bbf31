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
#include "formats/models/model.hpp"
#include "image/bitmap.hpp"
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
  print_error(fmt::format("\"{}\" is neither a command nor a file{}", first, spelling_hint(first, names)));
  fail("Run '{} --help' for the commands.", program.name);
}

bool asks_for(const std::vector<std::string>& words, std::string_view word) {
  const auto options_end = std::ranges::find(words, "--");
  return std::find(words.begin(), options_end, word) != options_end;
}

ExitStatus run_words(const Program& program, std::vector<std::string>& words) {
  if (words.empty()) {
    print_note_lines(program_help(program));
    return ExitStatus::failure;
  }
  const bool help_command = words.front() == "help";
  if (help_command) words.erase(words.begin());
  Command* command = take_command(program, words);
  if (help_command || asks_for(words, "--help") || asks_for(words, "-h")) {
    print_lines(command != nullptr ? command_help(program, command->usage()) : program_help(program));
    return ExitStatus::success;
  }
  if (asks_for(words, "--version")) {
    const std::vector<std::string_view> models = readable_model_formats(), images = readable_image_formats();
    print_lines(fmt::format("{} {}\nSIMD targets on this CPU: {}\nModel formats: {}\nImage formats: {}",
                            program.name, version(), joined(cpu_simd_targets(), " "),
                            joined({models.begin(), models.end()}, " "),
                            joined({images.begin(), images.end()}, ", ")));
    return ExitStatus::success;
  }
  if (command == nullptr) command = program.commands.at(0).get();
  const Usage usage = command->usage();
  try {
    parse_arguments(usage, words);
  } catch (const Error& error) {
    print_error(error.what());
    fail("Run '{} {} --help' for the options.", program.name, usage.name);
  }
  return command->run();
}

}  // namespace

std::vector<Option> Usage::options() const {
  std::vector<Option> all;
  for (const OptionGroup& group : groups) all.insert(all.end(), group.options.begin(), group.options.end());
  return all;
}

void Usage::put_first(const std::vector<GroupLayout>& layout) {
  std::vector<OptionGroup> first;
  for (const auto& [title, names] : layout) {
    OptionGroup gathered{title};
    for (const std::string& wanted : names) {
      for (OptionGroup& group : groups) {
        const auto found = std::ranges::find(group.options, wanted, &Option::name);
        if (found == group.options.end()) continue;
        gathered.options.push_back(std::move(*found));
        group.options.erase(found);
      }
    }
    first.push_back(std::move(gathered));
  }
  groups.insert(groups.begin(), first.begin(), first.end());
  std::erase_if(groups, [](const OptionGroup& group) { return group.options.empty(); });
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
  if (interrupt_flag()) end_as_interrupted();
  return status;
}

}  // namespace glint::cli
