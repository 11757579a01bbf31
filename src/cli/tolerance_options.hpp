#pragma once

#include "cli/command.hpp"
#include "glint/compare.hpp"

namespace glint::cli {

/// --max-diff and the other thresholds of `compare` and `test`.
OptionGroup tolerance_options(Tolerances& target);

}  // namespace glint::cli
