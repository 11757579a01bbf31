#pragma once

#include <filesystem>
#include <string>

namespace glint {

/// UTF-8 with no byte-order mark, from UTF-8, or from UTF-16 or UTF-32 of either byte order with or without
/// a mark. Anything else passes through uncopied. `name` is for messages. Throws Error.
std::string decode_text(std::string bytes, const std::string& name);

/// Whether decode_text would pass bytes that start like this through as they are.
bool is_plain_text(std::string_view start);

/// decode_text of a file's bytes.
std::string read_text(const std::filesystem::path& file);

}  // namespace glint
