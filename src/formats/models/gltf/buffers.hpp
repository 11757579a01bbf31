#pragma once

#include <string>
#include <string_view>

// Where a glTF file keeps its bytes.
namespace glint {

struct GlbChunks {
  std::string_view json, binary;
};

/// Of a file that starts with "glTF". `name` is for messages. Throws Error.
GlbChunks glb_chunks(std::string_view bytes, const std::string& name);

/// Whether it is a data URI in base 64, whatever its media type.
bool is_base64_uri(std::string_view uri);
std::string base64_uri_bytes(std::string_view uri);
/// Up to the first character that is no digit of base 64.
std::string base64_bytes(std::string_view text);

}  // namespace glint
