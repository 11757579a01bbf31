#pragma once

#include "cli/command.hpp"

namespace glint::cli {

/// "INPUT... [OPTIONS]".
std::string synopsis(const Usage& usage);
/// "-o, --output FILE".
std::string option_label(const Option& option);

/// The texts of --help, without a final newline.
std::string program_help(const Program& program);
std::string command_help(const Program& program, const Usage& usage);

}  // namespace glint::cli
