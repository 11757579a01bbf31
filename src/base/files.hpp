#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace glint {

/// The bytes of a regular file. Throws Error, which names the file and the cause.
std::string read_file(const std::filesystem::path& file);

/// Writes to a temporary file beside `file`, then renames it: a failure leaves an earlier file as it was.
void write_file(const std::filesystem::path& file, std::string_view bytes);

/// Throws the Error that write_file would, without touching `file`.
void require_writable(const std::filesystem::path& file);

/// ".png" for "a.PNG".
std::string lowercase_extension(const std::filesystem::path& file);

/// `text` with its ASCII letters in lower case.
std::string lowercase(std::string_view text);

}  // namespace glint
