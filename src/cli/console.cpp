#include "cli/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string>

namespace glint::cli {
namespace {

constexpr std::string_view erase_line = "\r\x1b[K";

std::mutex console_mutex;
std::string shown_status;

void put_text(std::FILE* stream, std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stream);
  std::fflush(stream);
}

void put_line(std::FILE* stream, std::string line, std::string_view text) {
  const std::lock_guard lock(console_mutex);
  if (!shown_status.empty()) put_text(stderr, erase_line);
  put_text(stream, line.append(text).append("\n"));
  if (!shown_status.empty()) put_text(stderr, shown_status);
}

}  // namespace

void print_line(std::string_view text) { put_line(stdout, "", text); }

void print_note(std::string_view text) { put_line(stderr, "", text); }

void print_warning(std::string_view text) { put_line(stderr, "warning: ", text); }

// Without a prefix, so that editors can follow the "file:line:column:" that begins most errors.
void print_error(std::string_view text) { put_line(stderr, "", text); }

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
