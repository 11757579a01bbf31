#pragma once

#include <string_view>

// Whole lines, from any thread, that never mix with each other or with the progress bar. Control
// characters are shown as escapes, so names and files cannot command the terminal.
namespace glint::cli {

/// A result, on standard output.
void print_line(std::string_view text);
/// The same for text whose newlines are glint's own.
void print_lines(std::string_view text);

/// These go to standard error.
void print_note_lines(std::string_view text);
void print_note(std::string_view text);
void print_warning(std::string_view text);
void print_error(std::string_view text);

/// The width of the terminal that standard error goes to, or 0 if it goes to a file or pipe.
int terminal_columns();

/// Shows ASCII text on the terminal's last line until it is replaced. Empty text removes it.
void show_status(std::string_view text);

}  // namespace glint::cli
