#pragma once

#include "cli/command.hpp"

namespace glint::cli {

/// Calls the setter of each option in `words`, in the order that `usage` lists them. Throws Error.
void parse_arguments(const Usage& usage, const std::vector<std::string>& words);

}  // namespace glint::cli
