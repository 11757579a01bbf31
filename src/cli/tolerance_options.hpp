#pragma once

#include "cli/command.hpp"
#include "suite/test_run.hpp"

namespace glint::cli {

/// --max-diff and the other thresholds of `compare` and `test`.
OptionGroup tolerance_options(TestOptions& options);

}  // namespace glint::cli
