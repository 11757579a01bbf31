#pragma once

#include "batch/request.hpp"
#include "cli/option.hpp"

// "-" as the name of standard input and output.
namespace glint::cli {

Option input_format_option(std::string& format);

/// If "-" is among the inputs, reads standard input into `request`, as JSON or in the format of its
/// LoadOptions, which then no longer holds for files. Throws Error.
void read_piped_input(BatchRequest& request);

/// A path_option for which "-" is standard_output.
Option output_option(std::string name, std::string value, std::string help, std::filesystem::path& target);

}  // namespace glint::cli
