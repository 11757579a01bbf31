#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace glint {

/// Reads the words and numbers of a text format. A word that starts with # begins a comment, and a
/// backslash at the end of a line continues it. Errors read "name:line:column: cause".
class Scanner {
 public:
  enum class Layout {
    free,   ///< Line ends are blanks like any other.
    lines,  ///< Reading stops at the end of the line, until next_line().
  };

  /// `text` and `name` must outlive the scanner.
  Scanner(std::string_view text, std::string_view name, Layout layout = Layout::free)
      : text_(text), name_(name), at_(text.data()), end_(at_ + text.size()), token_(at_), layout_(layout) {}

  /// Scans only from offset `begin` to `end`. Places still count from the start of the text.
  Scanner part(std::size_t begin, std::size_t end) const;

  /// There must be that many left.
  void skip(std::size_t bytes) { token_ = at_ += bytes; }

  /// Whether a word follows: in the text, or for Layout::lines in this line.
  bool more() {
    while (at_ != end_ && *at_ == ' ') ++at_;
    if (at_ != end_ && (is_blank(*at_) || *at_ == '#' || *at_ == '\\')) skip_filler();
    token_ = at_;
    return at_ != end_ && !is_blank(*at_);
  }

  /// Drops the rest of this line, and one line end.
  void next_line();
  bool finished() const { return at_ == end_; }
  /// Moves to the next word, on whichever line. Returns whether there is one.
  bool skip_blank_lines() {
    while (!more() && !finished()) next_line();
    return !finished();
  }

  /// Empty if there is none.
  std::string_view word() {
    more();
    while (!at_word_end(at_)) ++at_;
    return {token_, at_};
  }
  std::string_view peek_word() const { return Scanner(*this).word(); }
  /// What is left of the line, without outer blanks: a name that may hold spaces.
  std::string_view rest_of_line();

  /// Reads the next word if it is a number, which may be infinite or NaN.
  std::optional<double> try_number() {
    if (!more()) return std::nullopt;
    double value = 0;
    if (read_short_decimal(value)) return value;
    const auto [stop, error] = std::from_chars(at_, end_, value);
    if (error != std::errc() || !at_word_end(stop)) return try_unusual_number();
    at_ = stop;
    return value;
  }

  /// A finite number. `what` completes "expected ...".
  double number(std::string_view what = "a number") {
    const std::optional<double> value = try_number();
    if (!value) fail_expected(what);
    if (!std::isfinite(*value)) fail_expected("a finite number");
    return *value;
  }

  /// Reads the next word if it is nothing but a few digits.
  std::optional<std::int64_t> try_digits() {
    more();
    std::uint64_t value = 0;
    const char* stop = append_digits(at_, value);
    if (stop == at_ || stop - at_ > exact_digits || !at_word_end(stop)) return std::nullopt;
    at_ = stop;
    return value;
  }

  /// A whole number, which may be written like 3.0.
  std::int64_t integer(std::string_view what = "a whole number") {
    if (const auto plain = try_digits()) return *plain;
    std::int64_t value = 0;
    const auto [stop, error] = std::from_chars(at_, end_, value);
    if (error != std::errc() || !at_word_end(stop)) return unusual_integer(what);
    at_ = stop;
    return value;
  }

  /// All that is left to read.
  std::string_view rest() const { return {at_, end_}; }
  std::size_t offset() const { return static_cast<std::size_t>(at_ - text_.data()); }
  std::size_t bytes_left() const { return static_cast<std::size_t>(end_ - at_); }

  /// "name:line:column" of the word last read or looked for. It counts lines, so keep it for messages.
  std::string place() const;
  [[noreturn]] void fail(std::string_view cause) const;
  /// Fails with "expected `what`, found" that word.
  [[noreturn]] void fail_expected(std::string_view what) const;

 private:
  static constexpr int exact_digits = 15;

  static bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
  bool at_word_end(const char* at) const {
    return at == end_ || is_blank(*at) || (*at == '\\' && after_continuation(at) != nullptr);
  }

  const char* append_digits(const char* at, std::uint64_t& value) const {
    for (; at != end_ && *at >= '0' && *at <= '9'; ++at) value = 10 * value + (*at - '0');
    return at;
  }

  /// Most numbers look like -12.345. Their digits and their power of ten are exact in a double, so one
  /// division rounds as from_chars does (Clinger, 1990), in half the time.
  bool read_short_decimal(double& value) {
    static constexpr double powers_of_ten[exact_digits + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                               1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const bool negative = *at_ == '-';
    const char* const first = at_ + (negative ? 1 : 0);
    std::uint64_t digits = 0;
    const char* const point = append_digits(first, digits);
    const char* const fraction = point != end_ && *point == '.' ? point + 1 : point;
    const char* const stop = append_digits(fraction, digits);
    if (point == first || stop - first > exact_digits || !at_word_end(stop)) return false;
    value = (negative ? -1.0 : 1.0) * static_cast<double>(digits) / powers_of_ten[stop - fraction];
    at_ = stop;
    return true;
  }

  /// Where the next line starts, if only blanks follow the backslash at `at`.
  const char* after_continuation(const char* at) const;
  const char* line_end(const char* at) const;
  const char* after_line_end(const char* at) const;
  void skip_filler();
  std::optional<double> try_unusual_number();
  std::int64_t unusual_integer(std::string_view what);

  std::string_view text_, name_;
  const char* at_;
  const char* end_;
  const char* token_;
  Layout layout_;
};

/// `word` in quotes, shortened and with control characters replaced, for a message.
std::string quoted_word(std::string_view word);

}  // namespace glint
