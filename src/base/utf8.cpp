#include "base/utf8.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace glint {
namespace {

/// The length of the well-formed sequence that starts `bytes`, or 0 (RFC 3629, section 4).
std::size_t well_formed_utf8_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (lead < 0xC2 || lead > 0xF4 || bytes.size() < length) return 0;
  char32_t code = lead & (0x7F >> length);
  for (const char next : bytes.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) return 0;
    code = (code << 6) | (next & 0x3F);
  }
  const bool overlong = (length == 3 && code < 0x800) || (length == 4 && code < 0x10000);
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return overlong || surrogate || code > 0x10FFFF ? 0 : length;
}

}  // namespace

std::string valid_utf8(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::size_t length = well_formed_utf8_length(bytes);
    text += length > 0 ? bytes.substr(0, length) : "\uFFFD";
    bytes.remove_prefix(length > 0 ? length : 1);
  }
  return text;
}

std::string printable(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    const std::string_view character =
        bytes.substr(0, std::max<std::size_t>(well_formed_utf8_length(bytes), 1));
    // The controls from U+0080 to U+009F are their last byte, be it alone as in Latin-1 or after 0xC2.
    const auto code = static_cast<unsigned char>(character.back());
    const bool is_control =
        (character.size() == 1 || character[0] == '\xC2') && (code < 0x20 || (code >= 0x7F && code <= 0x9F));
    text += is_control ? fmt::format("\\u{:04x}", code) : std::string(character);
    bytes.remove_prefix(character.size());
  }
  return text;
}

}  // namespace glint
