#include "cli/pipes.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <utility>

#include "base/container.hpp"
#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/models/model.hpp"

namespace glint::cli {
namespace {

constexpr const char* piped_name = "<stdin>";

/// Refuses what is plainly no JSON scene from its first bytes, since a pipe may never end.
void require_json_start(std::string_view bytes) {
  // White space, byte-order marks, and the zeros of UTF-16.
  const std::size_t start = bytes.find_first_not_of(std::string_view(" \t\r\n\xEF\xBB\xBF\xFE\xFF\0", 10));
  if (start == std::string_view::npos || bytes[start] == '{' || bytes[start] == '/') return;
  fail("{}: not a JSON scene; name a model's format, as in --input-format obj", piped_name);
}

std::string read_standard_input(bool expects_json) {
  if (isatty(STDIN_FILENO) != 0) fail("-: standard input is a terminal; pipe a scene in, or name a file");
  const std::uint64_t most = std::min(usable_memory_bytes() / 4, std::uint64_t{4} << 30);
  std::string bytes;
  std::array<char, 1 << 16> block;
  for (ssize_t size = 0; (size = read(STDIN_FILENO, block.data(), block.size())) != 0;) {
    if (size > 0) {
      bytes.append(block.data(), size);
      if (expects_json && bytes.size() <= block.size()) require_json_start(bytes);
      if (bytes.size() > most) fail("{}: more than the limit of {} MiB; use a file", piped_name, most >> 20);
    } else if (errno == EAGAIN) {
      pollfd wanted{.fd = STDIN_FILENO, .events = POLLIN};
      poll(&wanted, 1, -1);
    } else if (errno != EINTR) {
      fail("{}: cannot read: {}", piped_name, lowercase(std::generic_category().message(errno)));
    }
  }
  if (bytes.empty()) fail("{}: standard input is empty", piped_name);
  return bytes;
}

}  // namespace

Option input_format_option(std::string& format) {
  const auto set = [&format](const std::string& text) {
    format = lowercase(text.starts_with('.') ? text.substr(1) : text);
    if (format == "json" || format == "nff" || format == "xml" || format == "pbrt" ||
        is_model_file("a." + format))
      return;
    fail("expected json, nff, xml, pbrt or a model's extension, such as obj, not \"{}\"", text);
  };
  return option("--input-format", "EXT", "The format of the input -, or else of files, whatever their names",
                set)
      .suggesting({"json", "nff", "xml", "pbrt", "obj", "ply", "stl", "gltf", "glb", "off"});
}

void read_piped_input(BatchRequest& request) {
  if (std::ranges::count(request.inputs, "-") == 0) {
    std::error_code ignored;
    for (const std::filesystem::path& input : request.inputs) {
      if (!request.load.format.empty() && std::filesystem::is_directory(input, ignored))
        fail("{}: --input-format is for files and for the input -, not for a folder", input.string());
    }
    return;
  }
  if (request.watch) fail("--watch needs files, and cannot watch standard input");
  const std::string format = std::exchange(request.load.format, "");
  const std::filesystem::path name = fmt::format("{}.{}", piped_name, format.empty() ? "json" : format);
  request.piped = std::make_shared<const PipedInput>(PipedInput{name, read_standard_input(format.empty())});
  std::ranges::replace(request.inputs, std::filesystem::path("-"), name);
}

Option output_option(std::string name, std::string value, std::string help, std::filesystem::path& target) {
  Option result = path_option(std::move(name), std::move(value), std::move(help), target);
  result.set = [set = result.set](const std::string& text) { set(text == "-" ? standard_output : text); };
  return result;
}

}  // namespace glint::cli
