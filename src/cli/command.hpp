#pragma once

#include <memory>
#include <string>
#include <vector>

#include "cli/option.hpp"

namespace glint::cli {

enum class ExitStatus { success = 0, images_differ = 1, failure = 2, interrupted = 130 };

struct Example {
  std::string command;  ///< In full: "glint check room.json".
  std::string purpose;
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

struct GroupLayout {
  std::string title;
  std::vector<std::string> option_names;
};

/// What a command takes and does.
struct Usage {
  std::string name;
  std::string summary;      ///< One line, with a capital and no full stop.
  std::string description;  ///< One paragraph.
  std::vector<Option> arguments;
  std::vector<OptionGroup> groups;
  std::vector<Example> examples;

  /// The options of all groups.
  std::vector<Option> options() const;
  /// Moves the named options into new groups, ahead of the others.
  void put_first(const std::vector<GroupLayout>& layout);
};

class Command {
 public:
  virtual ~Command() = default;
  /// Its options write to this object.
  virtual Usage usage() = 0;
  /// Called once the options are set. An Error that escapes is printed and becomes ExitStatus::failure.
  virtual ExitStatus run() = 0;
};

struct Program {
  std::string name;
  std::string summary;
  /// The first is the one that runs when none is named.
  std::vector<std::unique_ptr<Command>> commands;
};

}  // namespace glint::cli
