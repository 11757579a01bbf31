#pragma once

#include <algorithm>
#include <charconv>
#include <string_view>

#include "base/fail.hpp"
#include "image/codecs.hpp"

namespace glint {

/// Reads the text at the start of a PPM, PFM or Radiance file: words between white space and # comments.
class HeaderWords {
 public:
  explicit HeaderWords(std::string_view text) : rest_(text) {}

  std::string_view rest() const { return rest_; }

  std::string_view word() {
    while (!rest_.empty() && is_separator(rest_[0])) {
      rest_.remove_prefix(rest_[0] == '#' ? std::min(rest_.find_first_of("\r\n"), rest_.size()) : 1);
    }
    if (rest_.empty()) fail_truncated_image();
    const std::string_view found(rest_.begin(), std::ranges::find_if(rest_, is_separator));
    rest_.remove_prefix(found.size());
    return found;
  }

  template <typename Number>
  Number number(std::string_view what) {
    std::string_view text = word();
    if (text.starts_with('+')) text.remove_prefix(1);
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size()) fail("{} is not a usable number", what);
    return value;
  }

 private:
  static bool is_separator(char c) { return c == ' ' || c == '#' || (c >= '\t' && c <= '\r'); }

  std::string_view rest_;
};

}  // namespace glint
