#pragma once

#include "cli/command.hpp"

// The files that are installed beside the program, made from the same declarations as --help.
namespace glint::cli {

std::string man_page(const Program& program);
std::string bash_completion(const Program& program);
std::string zsh_completion(const Program& program);
std::string fish_completion(const Program& program);

/// `text` with `before` put before each of `characters`.
std::string escaped(std::string_view text, std::string_view characters, std::string_view before = "\\");

}  // namespace glint::cli
