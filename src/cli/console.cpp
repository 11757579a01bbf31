#include "cli/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string>

#include "base/utf8.hpp"

namespace glint::cli {
namespace {

constexpr std::string_view erase_line = "\r\x1b[K";

std::mutex console_mutex;
std::string shown_status;

void put_text(std::FILE* stream, std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stream);
  std::fflush(stream);
}

void put_lines(std::FILE* stream, const std::string& lines) {
  const std::lock_guard lock(console_mutex);
  if (!shown_status.empty()) put_text(stderr, erase_line);
  put_text(stream, lines + '\n');
  if (!shown_status.empty()) put_text(stderr, shown_status);
}

std::string printable_lines(std::string_view text) {
  std::string lines;
  for (std::size_t end; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1)) {
    lines += printable(text.substr(0, end)) + '\n';
  }
  return lines + printable(text);
}

}  // namespace

void print_line(std::string_view text) { put_lines(stdout, printable(text)); }

void print_lines(std::string_view text) { put_lines(stdout, printable_lines(text)); }

void print_note_lines(std::string_view text) { put_lines(stderr, printable_lines(text)); }

void print_note(std::string_view text) { put_lines(stderr, printable(text)); }

void print_warning(std::string_view text) { put_lines(stderr, "warning: " + printable(text)); }

// Without a prefix, so that editors can follow the "file:line:column:" that begins most errors.
void print_error(std::string_view text) { put_lines(stderr, printable(text)); }

int terminal_columns() {
  const char* kind = std::getenv("TERM");
  if (isatty(STDERR_FILENO) == 0 || (kind != nullptr && std::string_view(kind) == "dumb")) return 0;
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void show_status(std::string_view text) {
  const std::lock_guard lock(console_mutex);
  if (text == shown_status) return;
  shown_status = text;
  put_text(stderr, std::string(erase_line).append(text));
}

}  // namespace glint::cli
