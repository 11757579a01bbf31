#pragma once

#include "batch/request.hpp"
#include "cli/option.hpp"

// "-" as the name of standard input and output.
namespace glint::cli {

Option input_format_option(std::string& format);

/// If "-" is among the inputs, reads standard input into `request`, as `format` or else as JSON. Throws
/// Error.
void read_piped_input(BatchRequest& request, const std::string& format);

/// A path_option for which "-" is standard_output.
Option output_option(std::string name, std::string value, std::string help, std::filesystem::path& target);

}  // namespace glint::cli
