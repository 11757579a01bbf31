#include "base/utf8.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstring>
#include <memory>

#include "base/fail.hpp"

namespace glint {
namespace {

constexpr const char* native_utf32 = std::endian::native == std::endian::little ? "UTF-32LE" : "UTF-32BE";

/// Calls valid(text) for each run of valid UTF-8, and stray(byte) for each byte between them.
template <typename Valid, typename Stray>
void split_utf8(std::string_view bytes, const Valid& valid, const Stray& stray) {
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte < 0x80; })) return valid(bytes);
  while (!bytes.empty()) {
    const std::size_t length = recode(bytes, "UTF-8", native_utf32).taken;
    valid(bytes.substr(0, length));
    if (length < bytes.size()) stray(bytes[length]);
    bytes.remove_prefix(std::min(length + 1, bytes.size()));
  }
}

}  // namespace

Recoded recode(std::string_view bytes, const char* from, const char* to) {
  iconv_t opened = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) fail("the C library cannot turn {} into {}", from, to);
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  Recoded result;
  char* in = const_cast<char*>(bytes.data());
  std::size_t left = bytes.size();
  std::array<char, 1 << 14> block;
  for (int error = E2BIG; error == E2BIG && left > 0;) {
    char* out = block.data();
    std::size_t room = block.size();
    error = iconv(opened, &in, &left, &out, &room) == SIZE_MAX ? errno : 0;
    result.text.append(block.data(), out);
    result.cut_short = error == EINVAL;
  }
  result.taken = bytes.size() - left;
  return result;
}

std::string valid_utf8(std::string_view bytes) {
  std::string text;
  split_utf8(
      bytes, [&](std::string_view run) { text += run; }, [&](char /*byte*/) { text += "\uFFFD"; });
  return text;
}

std::u32string code_points_of(std::string_view bytes) {
  const std::string wide = recode(valid_utf8(bytes), "UTF-8", native_utf32).text;
  std::u32string points(wide.size() / sizeof(char32_t), 0);
  std::memcpy(points.data(), wide.data(), wide.size());
  return points;
}

std::string printable(std::string_view bytes) {
  std::string text;
  const auto escape = [&](unsigned char code) { text += fmt::format("\\u{:04x}", code); };
  // The controls from U+0080 to U+009F are their last byte, be it alone as in Latin-1 or after 0xC2.
  const auto is_high_control = [](unsigned char byte) { return byte >= 0x80 && byte <= 0x9F; };
  const auto add_run = [&](std::string_view run) {
    for (std::size_t i = 0; i < run.size(); ++i) {
      const bool is_pair = run[i] == '\xC2' && is_high_control(run[i + 1]);
      const unsigned char byte = run[i += is_pair ? 1 : 0];
      is_pair || byte < 0x20 || byte == 0x7F ? escape(byte) : text.push_back(run[i]);
    }
  };
  split_utf8(bytes, add_run, [&](char byte) { is_high_control(byte) ? escape(byte) : text.push_back(byte); });
  return text;
}

}  // namespace glint
