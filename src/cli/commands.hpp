#pragma once

#include "cli/command.hpp"

// Each command is defined in NAME_command.cpp and listed in glint_program().
namespace glint::cli {

std::unique_ptr<Command> make_render_command();
std::unique_ptr<Command> make_check_command();
std::unique_ptr<Command> make_probe_command();
std::unique_ptr<Command> make_compare_command();
std::unique_ptr<Command> make_test_command();

Program glint_program();

}  // namespace glint::cli
