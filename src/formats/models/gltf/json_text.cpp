#include "formats/models/gltf/json_text.hpp"

#include <charconv>
#include <cmath>
#include <cstdint>

#include "base/fail.hpp"
#include "base/limits.hpp"
#include "formats/models/bytes.hpp"
#include "formats/text.hpp"

namespace glint {
namespace {

constexpr std::size_t glb_chunk_header = 8;
constexpr std::size_t glb_json_start = 20;  // The magic, version and size, then the chunk's size and type.

/// The string, number or single character that `json` starts with.
std::string_view first_gltf_token(std::string_view json) {
  if (json[0] != '"')
    return json.substr(0, std::max<std::size_t>(json.find_first_not_of("0123456789+-.eE"), 1));
  std::size_t end = 1;
  while (end < json.size() && json[end] != '"') end += json[end] == '\\' ? 2 : 1;
  return json.substr(0, end + 1);
}

/// glTF lets an integer be written as 2.0 or 2e0, which tinygltf refuses or takes as absent.
void append_gltf_number(std::string& json, std::string_view token) {
  double value = 0;
  const auto [stop, error] = std::from_chars(token.data(), token.data() + token.size(), value);
  if (error == std::errc() && stop == token.data() + token.size() && value == std::floor(value) &&
      value < 0x1p31) {
    json += fmt::format("{:<{}}", static_cast<int>(value), token.size());
  } else {
    json += token;
  }
}

/// tinygltf decodes a URI as if it were a web form, in which a plus is a space.
void append_gltf_uri(std::string& json, std::string_view token) {
  for (const char& c : token) json += c == '+' ? "%2B" : std::string_view(&c, 1);
}

std::string prepared_gltf_json(std::string_view text, const std::string& name) {
  std::string json;
  json.reserve(text.size());
  std::string_view last_string;
  for (std::int64_t depth = 0; !text.empty();) {
    const std::string_view token = first_gltf_token(text);
    text.remove_prefix(token.size());
    const char first = token[0];
    if (first >= '0' && first <= '9') {
      append_gltf_number(json, token);
    } else if (first == '"' && last_string == R"("uri")" && !token.starts_with("\"data:")) {
      append_gltf_uri(json, token);
    } else if (depth == 1 && token == R"("animations")") {
      json +=
          R"("not played")";  // tinygltf objects to those of KHR_animation_pointer. The length is the same.
    } else {
      json += token;
    }
    if (first == '"' || first == ',') last_string = token;
    if (first == ']' || first == '}') --depth;
    // tinygltf copies extensions by recursion.
    if ((first == '[' || first == '{') && ++depth > limits::json_nesting) {
      fail("{}: the JSON is nested more than {} deep", name, limits::json_nesting);
    }
  }
  return json;
}

/// Returns the JSON chunk.
std::string_view checked_glb_json(std::string_view bytes, const std::string& name) {
  if (bytes.size() < glb_json_start) fail("{}: the file is cut short", name);
  const auto word = [&](std::size_t at) -> std::size_t { return load<std::uint32_t>(&bytes[at]); };
  if (word(4) != 2) fail("{}: this is glTF version {}; only version 2 can be read", name, word(4));
  const std::size_t json_end = glb_json_start + word(12);
  std::size_t needed = std::max(word(8), json_end);
  if (json_end + glb_chunk_header <= std::min(word(8), bytes.size())) {
    needed = std::max(needed, json_end + glb_chunk_header + word(json_end));
  }
  if (needed > bytes.size()) {
    fail("{}: the file is cut short: it claims {} bytes, but has {}", name, needed, bytes.size());
  }
  return bytes.substr(glb_json_start, word(12));
}

/// Where the JSON chunk and any binary one end. The rest is to be ignored, but tinygltf refuses it.
std::size_t end_of_known_chunks(std::string_view bytes, std::size_t json_end) {
  const std::string_view rest = bytes.substr(json_end);
  const bool binary = rest.size() > glb_chunk_header && rest.substr(4).starts_with("BIN");
  const std::size_t size = binary ? load<std::uint32_t>(rest.data()) : 0;
  return size == 0 ? json_end : std::min(json_end + glb_chunk_header + size, bytes.size());
}

void set_glb_size(std::string& bytes, std::size_t at, std::size_t size) {
  for (std::size_t i = 0; i < 4; ++i) bytes[at + i] = static_cast<char>(size >> 8 * i);
}

}  // namespace

std::string prepared_for_tinygltf(std::string bytes, const std::string& name) {
  if (!is_glb(bytes)) return prepared_gltf_json(decode_text(std::move(bytes), name), name);
  const std::string_view chunk = checked_glb_json(bytes, name);
  std::string json = prepared_gltf_json(chunk, name);
  const std::size_t added = (json.size() - chunk.size() + 3) / 4 * 4;  // Chunks stay aligned.
  json.resize(chunk.size() + added, ' ');
  bytes.replace(glb_json_start, chunk.size(), json);
  bytes.resize(end_of_known_chunks(bytes, glb_json_start + json.size()));
  set_glb_size(bytes, 8, bytes.size());
  set_glb_size(bytes, 12, json.size());
  return bytes;
}

}  // namespace glint
