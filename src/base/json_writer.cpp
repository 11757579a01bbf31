#include "base/json_writer.hpp"

#include <fmt/core.h>

#include <cmath>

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

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : valid_utf8(text)) {
    if (static_cast<unsigned char>(c) < 0x20) {
      quoted += fmt::format("\\u{:04x}", static_cast<int>(c));
    } else {
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += c;
    }
  }
  return quoted + '"';
}

JsonWriter& JsonWriter::end() {
  const char closer = closers_.back();
  closers_.pop_back();
  if (!container_empty_) start_line();
  text_ += closer;
  container_empty_ = false;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  token(json_string(name) + ": ");
  after_key_ = true;
  return *this;
}

JsonWriter& JsonWriter::value(double number) {
  return std::isfinite(number) ? token(fmt::format("{}", number)) : null();
}

JsonWriter& JsonWriter::begin(char opener, char closer) {
  token({&opener, 1});
  closers_ += closer;
  container_empty_ = true;
  return *this;
}

JsonWriter& JsonWriter::token(std::string_view text) {
  if (!after_key_ && !closers_.empty()) {
    if (!container_empty_) text_ += ',';
    start_line();
  }
  text_ += text;
  after_key_ = false;
  container_empty_ = false;
  return *this;
}

void JsonWriter::start_line() {
  text_ += '\n';
  text_.append(2 * closers_.size(), ' ');
}

}  // namespace glint
