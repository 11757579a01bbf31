#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace glint {

/// The bytes of a regular file, or its first `most`. Throws Error, which names the file and the cause.
std::string read_file(const std::filesystem::path& file, std::size_t most = std::string::npos);

/// Writes a new file beside `file`, then renames it: a failure or a crash leaves an earlier file as it was.
/// It keeps that file's mode and owner, and follows links. A stream is just written to. Throws Error.
void write_file(const std::filesystem::path& file, std::string_view bytes);

/// Where links lead, even if nothing is there yet.
std::filesystem::path link_target(std::filesystem::path file);

/// Whether it is a device, a pipe, or a name such as /dev/stdout for something that this process has open.
bool is_stream(const std::filesystem::path& file);

/// Throws the Error that write_file would, without touching `file`.
void require_writable(const std::filesystem::path& file);

/// ".png" for "a.PNG".
std::string lowercase_extension(const std::filesystem::path& file);

/// `text` with its ASCII letters in lower case.
std::string lowercase(std::string_view text);

}  // namespace glint
