#include "formats/scanner.hpp"

#include <algorithm>
#include <limits>

#include "base/fail.hpp"

namespace glint {
namespace {

bool ends_line(char c) { return c == '\n' || c == '\r'; }

}  // namespace

Scanner Scanner::part(std::size_t begin, std::size_t end) const {
  Scanner result = *this;
  result.at_ = result.token_ = text_.data() + begin;
  result.end_ = text_.data() + end;
  return result;
}

const char* Scanner::line_end(const char* at) const {
  if (at != end_ && ends_line(*at)) return at;
  // In pieces, or a file with only one kind of line end would be searched to its end for the other.
  while (at != end_) {
    const std::string_view piece(at, std::min<std::size_t>(256, end_ - at));
    const std::size_t feed = std::min(piece.find('\n'), piece.size());
    const std::size_t length = std::min(piece.substr(0, feed).find('\r'), feed);
    at += length;
    if (length < piece.size()) break;
  }
  return at;
}

const char* Scanner::after_line_end(const char* at) const {
  if (at == end_) return at;
  return at + (*at == '\r' && at + 1 != end_ && at[1] == '\n' ? 2 : 1);
}

const char* Scanner::after_continuation(const char* at) const {
  for (++at; at != end_ && !ends_line(*at); ++at) {
    if (!is_blank(*at)) return nullptr;
  }
  return after_line_end(at);
}

void Scanner::skip_filler() {
  while (at_ != end_ && (layout_ == Layout::free || !ends_line(*at_))) {
    if (is_blank(*at_)) {
      ++at_;
    } else if (*at_ == '#') {
      at_ = line_end(at_);
    } else if (const char* next = *at_ == '\\' ? after_continuation(at_) : nullptr) {
      at_ = next;
    } else {
      return;
    }
  }
}

void Scanner::next_line() { at_ = after_line_end(line_end(at_)); }

std::string_view Scanner::rest_of_line() {
  while (at_ != end_ && !ends_line(*at_) && is_blank(*at_)) ++at_;
  token_ = at_;
  at_ = line_end(at_);
  const char* last = at_;
  while (last != token_ && is_blank(last[-1])) --last;
  return {token_, last};
}

std::optional<double> Scanner::try_unusual_number() {
  std::string_view written = peek_word();
  // Microsoft's C library printed 1.#INF, 1.#IND and 1.#QNAN.
  for (const std::string_view special : {"1.#IN", "1.#QNAN"}) {
    if (written.substr(written.starts_with('-') ? 1 : 0).starts_with(special)) {
      at_ += written.size();
      return std::numeric_limits<double>::quiet_NaN();
    }
  }
  written = written.substr(0, written.find('#'));
  std::string plain(written.substr(written.starts_with('+') && !written.starts_with("+-") ? 1 : 0));
  std::replace(plain.begin(), plain.end(), ',', '.');  // From programs that print in the user's locale.
  std::replace_if(
      plain.begin(), plain.end(), [](char c) { return c == 'D' || c == 'd'; }, 'e');  // Fortran.
  double value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error == std::errc::invalid_argument || stop != plain.data() + plain.size()) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    const bool tiny = plain.find('-', 1) != std::string::npos;
    value = tiny ? 0 : std::numeric_limits<double>::infinity();
  }
  at_ += written.size();
  return value;
}

std::int64_t Scanner::unusual_integer(std::string_view what) {
  const std::optional<double> value = try_number();
  if (!value || *value != std::floor(*value) || std::abs(*value) > 0x1p62) fail_expected(what);
  return static_cast<std::int64_t>(*value);
}

std::string Scanner::place() const {
  std::size_t line = 1;
  std::size_t column = 1;
  for (const char* at = text_.data(); at != token_; ++at) {
    if (*at == '\n' || (*at == '\r' && after_line_end(at) == at + 1)) {
      ++line;
      column = 1;
    } else if ((*at & 0xC0) != 0x80) {  // Not the tail of a UTF-8 character.
      ++column;
    }
  }
  return fmt::format("{}:{}:{}", name_, line, column);
}

void Scanner::fail(std::string_view cause) const { glint::fail("{}: {}", place(), cause); }

void Scanner::fail_expected(std::string_view what) const {
  const std::string_view found(token_, std::find_if(token_, end_, is_blank));
  const char* ending = token_ == text_.data() + text_.size() ? "the end of the file" : "the end of the line";
  fail(fmt::format("expected {}, found {}", what, found.empty() ? ending : quoted_word(found)));
}

std::string quoted_word(std::string_view word) {
  constexpr std::size_t longest = 60;
  std::size_t size = std::min(word.size(), longest);
  while (size > 0 && size < word.size() && (word[size] & 0xC0) == 0x80) --size;
  std::string shown(word.substr(0, size));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, '?');
  return fmt::format("\"{}{}\"", shown, size < word.size() ? "..." : "");
}

}  // namespace glint
