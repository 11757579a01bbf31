#include "formats/text.hpp"

#include <optional>
#include <string_view>

#include "base/fail.hpp"
#include "base/files.hpp"

namespace glint {
namespace {

using namespace std::string_view_literals;

constexpr auto utf8_mark = "\xEF\xBB\xBF"sv;

struct WideEncoding {
  std::size_t unit_bytes = 2;
  bool big_endian = false;

  char32_t unit(std::string_view bytes, std::size_t at) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < unit_bytes; ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : unit_bytes - 1 - i)]);
    }
    return value;
  }
};

/// Every text format that glint reads starts with a byte-order mark or with an ASCII character.
std::optional<WideEncoding> detect_wide_encoding(std::string_view bytes) {
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    if (bytes.size() < encoding.unit_bytes) continue;
    const char32_t first = encoding.unit(bytes, 0);
    if (first == 0xFEFF || (first >= '\t' && first < 0x7F)) return encoding;
  }
  return std::nullopt;
}

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int continuations = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>(0xFF80U >> continuations | code >> (6 * continuations)));
  for (int i = continuations - 1; i >= 0; --i)
    text.push_back(static_cast<char>(0x80 | (code >> (6 * i) & 0x3F)));
}

std::string narrow_to_utf8(std::string_view bytes, WideEncoding encoding, const std::string& name) {
  const std::size_t step = encoding.unit_bytes;
  if (bytes.size() % step != 0) fail("{}: the UTF-{} text ends in the middle of a character", name, 8 * step);
  std::string text;
  text.reserve(bytes.size() / step);
  for (std::size_t at = 0; at < bytes.size(); at += step) {
    char32_t code = encoding.unit(bytes, at);
    if (code >> 10 == 0xD800 >> 10 && at + step < bytes.size()) {
      if (const char32_t low = encoding.unit(bytes, at + step); low >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (low & 0x3FF));
        at += step;
      }
    }
    if ((code >= 0xD800 && code < 0xE000) || code > 0x10FFFF) {
      fail("{}: byte {}: not valid UTF-{}", name, at, 8 * step);
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  if (const auto encoding = detect_wide_encoding(bytes)) bytes = narrow_to_utf8(bytes, *encoding, name);
  // Tools that add a mark without looking for one leave several.
  std::size_t start = 0;
  while (std::string_view(bytes).substr(start).starts_with(utf8_mark)) start += utf8_mark.size();
  bytes.erase(0, start);
  return bytes;
}

bool is_plain_text(std::string_view start) {
  return !detect_wide_encoding(start) && !start.starts_with(utf8_mark);
}

std::string read_text(const std::filesystem::path& file) {
  return decode_text(read_file(file), file.string());
}

}  // namespace glint
