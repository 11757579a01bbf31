#pragma once

#include "cli/command.hpp"

namespace glint::cli {

/// Runs the command that `words` ask for, and prints any error. After a signal it ends the process.
ExitStatus dispatch(const Program& program, std::vector<std::string> words);

}  // namespace glint::cli
