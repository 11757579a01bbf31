#include "base/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "base/fail.hpp"
#include "base/huge_pages.hpp"
#include "base/number_text.hpp"
#include "base/replacement.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

struct Close {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using OpenFile = std::unique_ptr<std::FILE, Close>;

[[noreturn]] void fail_io(const fs::path& file, std::string_view action, int code) {
  fail("{}: cannot {}: {}", file.string(), action, lowercase(std::generic_category().message(code)));
}

/// 1 for /dev/fd/1. Opening it anew would lose the place in a log that it is redirected to.
std::optional<int> descriptor_named(const fs::path& file) {
  if (file == "/dev/stdout") return STDOUT_FILENO;
  if (file == "/dev/stderr") return STDERR_FILENO;
  const auto number = number_from_text<int>(file.filename().native());
  std::error_code ignored;
  return number && fs::equivalent(file.parent_path(), "/proc/self/fd", ignored) ? number : std::nullopt;
}

void write_stream(const fs::path& file, std::string_view bytes) {
  if (const auto descriptor = descriptor_named(link_target(file))) return write_all(*descriptor, bytes);
  const Descriptor stream(open(file.c_str(), O_WRONLY | O_CLOEXEC));
  write_all(stream.number(), bytes);
}

}  // namespace

fs::path link_target(fs::path file) {
  constexpr int most_links = 40;  // As Linux has it.
  std::error_code ignored;
  for (int links = 0; links < most_links && !descriptor_named(file) && fs::is_symlink(file, ignored);
       ++links) {
    file = file.parent_path() / fs::read_symlink(file, ignored);
  }
  return file;
}

std::string read_file(const fs::path& file, std::size_t most) {
  std::error_code error;
  if (fs::is_other(file, error)) fail("{}: cannot read: not a regular file", file.string());
  const auto size = std::min<std::uintmax_t>(fs::file_size(file, error), most);
  if (error) fail_io(file, "read", error.value());
  const OpenFile stream(std::fopen(file.c_str(), "rb"));
  if (!stream) fail_io(file, "read", errno);
  std::string bytes;
  reserve_on_huge_pages(bytes, size);
  bytes.resize(size);
  bytes.resize(std::fread(bytes.data(), 1, size, stream.get()));
  if (std::ferror(stream.get()) != 0) fail_io(file, "read", errno);
  return bytes;
}

void write_file(const fs::path& file, std::string_view bytes) {
  try {
    is_stream(file) ? write_stream(file, bytes) : Replacement(link_target(file)).commit(bytes);
  } catch (const std::system_error& error) {
    fail_io(file, "write", error.code().value());
  }
}

bool is_stream(const fs::path& file) {
  std::error_code ignored;
  return fs::is_other(file, ignored) || descriptor_named(link_target(file));
}

void require_writable(const fs::path& file) {
  try {
    if (!is_stream(file)) const Replacement trial(link_target(file));
  } catch (const std::system_error& error) {
    fail_io(file, "write", error.code().value());
  }
}

std::string lowercase_extension(const fs::path& file) { return lowercase(file.extension().string()); }

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

}  // namespace glint
