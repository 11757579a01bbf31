#pragma once

#include <cstdint>
#include <string>

namespace glint {

/// Both count from 1. Columns count characters, not bytes.
struct TextPlace {
  std::uint32_t line = 1, column = 1;
};

/// Moves forwards through UTF-8 text, and knows its place.
class TextCursor {
 public:
  /// `place` is that of `offset`.
  explicit TextCursor(const std::string& text, std::size_t offset = 0, TextPlace place = {})
      : text_(text.c_str()), at_(text_ + offset), line_start_(at_ - (place.column - 1)), line_(place.line) {}

  /// The rest of the text, which ends in a zero byte.
  const char* rest() const { return at_; }
  std::size_t offset() const { return at_ - text_; }
  TextPlace place() const { return {line_, static_cast<std::uint32_t>(at_ - line_start_ + 1)}; }

  /// Only over ASCII characters within a line.
  void jump_to(const char* stop) { at_ = stop; }

  void walk(std::size_t bytes) {
    for (const char* stop = at_ + bytes; at_ != stop; ++at_) {
      if (*at_ == '\n' || (*at_ == '\r' && at_[1] != '\n')) {
        ++line_;
        line_start_ = at_ + 1;
      } else if ((*at_ & 0xC0) == 0x80) {
        ++line_start_;
      }
    }
  }

 private:
  const char* text_;
  const char* at_;
  const char* line_start_;  ///< Where it would be if each character were one byte.
  std::uint32_t line_;
};

}  // namespace glint
