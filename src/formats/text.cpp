#include "formats/text.hpp"

#include <algorithm>
#include <string_view>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/utf8.hpp"

namespace glint {
namespace {

using namespace std::string_view_literals;

constexpr auto utf8_mark = "\xEF\xBB\xBF"sv;

/// UTF-16 or UTF-32, or null. Every text format that glint reads starts with a byte-order mark or with an
/// ASCII character, which is a `?` here.
const char* wide_encoding_of(std::string_view bytes) {
  constexpr std::pair<std::string_view, const char*> starts[] = {
      {"\xFF\xFE\0\0"sv, "UTF-32LE"}, {"?\0\0\0"sv, "UTF-32LE"},  {"\0\0\xFE\xFF"sv, "UTF-32BE"},
      {"\0\0\0?"sv, "UTF-32BE"},      {"\xFF\xFE"sv, "UTF-16LE"}, {"?\0"sv, "UTF-16LE"},
      {"\xFE\xFF"sv, "UTF-16BE"},     {"\0?"sv, "UTF-16BE"}};
  std::string first(bytes.substr(0, 4));
  std::ranges::replace_if(
      first, [](unsigned char c) { return c >= '\t' && c < 0x7F; }, '?');
  for (const auto& [start, encoding] : starts) {
    if (first.starts_with(start)) return encoding;
  }
  return nullptr;
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  if (const char* encoding = wide_encoding_of(bytes)) {
    Recoded narrow = recode(bytes, encoding, "UTF-8");
    const std::string_view family(encoding, 6);
    if (narrow.cut_short) fail("{}: the {} text ends in the middle of a character", name, family);
    if (narrow.taken < bytes.size()) fail("{}: byte {}: not valid {}", name, narrow.taken, family);
    bytes = std::move(narrow.text);
  }
  // Tools that add a mark without looking for one leave several.
  std::size_t start = 0;
  while (std::string_view(bytes).substr(start).starts_with(utf8_mark)) start += utf8_mark.size();
  bytes.erase(0, start);
  return bytes;
}

bool is_plain_text(std::string_view start) {
  return wide_encoding_of(start) == nullptr && !start.starts_with(utf8_mark);
}

std::string read_text(const std::filesystem::path& file) {
  return decode_text(read_file(file), file.string());
}

}  // namespace glint
