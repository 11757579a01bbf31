#include "formats/models/gltf/buffers.hpp"

#include <cstdint>

#include "base/fail.hpp"
#include "formats/models/bytes.hpp"

namespace glint {

GlbChunks glb_chunks(std::string_view bytes, const std::string& name) {
  constexpr std::size_t chunk_header = 8;                // Its size and its type.
  constexpr std::size_t json_start = 12 + chunk_header;  // After the magic, the version and the file's size.
  if (bytes.size() < json_start) fail("{}: the file is cut short", name);
  const auto word = [&](std::size_t at) -> std::size_t { return load<std::uint32_t>(&bytes[at]); };
  if (word(4) != 2) fail("{}: this is glTF version {}; only version 2 can be read", name, word(4));
  const std::size_t json_end = json_start + word(12), binary_start = json_end + chunk_header;
  std::size_t needed = std::max(word(8), json_end);
  if (binary_start <= std::min(word(8), bytes.size()))
    needed = std::max(needed, binary_start + word(json_end));
  if (needed > bytes.size()) {
    fail("{}: the file is cut short: it claims {} bytes, but has {}", name, needed, bytes.size());
  }
  const bool has_binary = binary_start < bytes.size() && bytes.substr(json_end + 4).starts_with("BIN");
  return {bytes.substr(json_start, word(12)), has_binary ? bytes.substr(binary_start, word(json_end)) : ""};
}

constexpr std::string_view base64_mark = ";base64,";

bool is_base64_uri(std::string_view uri) {
  return uri.starts_with("data:") && uri.substr(0, 100).find(base64_mark) != std::string_view::npos;
}

std::string base64_uri_bytes(std::string_view uri) {
  return base64_bytes(uri.substr(uri.find(base64_mark) + base64_mark.size()));
}

std::string base64_bytes(std::string_view text) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<std::uint8_t, 256> values{};
  values.fill(64);
  for (std::uint8_t value = 0; value < 64; ++value) values[digits[value]] = value;
  std::string bytes;
  bytes.reserve(text.size() / 4 * 3);
  unsigned bits = 0, count = 0;
  for (const unsigned char digit : text) {
    if (values[digit] == 64) break;
    bits = bits << 6 | values[digit];
    count += 6;
    if (count >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

}  // namespace glint
