#pragma once

#include <concepts>
#include <string>
#include <string_view>

namespace glint {

/// `bytes` with each byte that is not part of a valid UTF-8 sequence replaced by U+FFFD.
std::string valid_utf8(std::string_view bytes);

/// `text` as a JSON string, with its quotes. Valid for any bytes.
std::string json_string(std::string_view text);

/// Builds indented JSON text: `json.begin_object().member("pass", true).end().text()`.
class JsonWriter {
 public:
  JsonWriter& begin_object() { return begin('{', '}'); }
  JsonWriter& begin_array() { return begin('[', ']'); }
  /// Closes the innermost object or array.
  JsonWriter& end();
  /// Names the next value, object or array.
  JsonWriter& key(std::string_view name);

  JsonWriter& null() { return token("null"); }
  JsonWriter& value(std::string_view text) { return token(json_string(text)); }
  JsonWriter& value(const char* text) { return value(std::string_view(text)); }
  JsonWriter& value(bool truth) { return token(truth ? "true" : "false"); }
  /// JSON has no NaN or infinity: they become null.
  JsonWriter& value(double number);
  JsonWriter& value(std::integral auto number) { return token(std::to_string(number)); }

  template <typename Value>
  JsonWriter& member(std::string_view name, const Value& content) {
    return key(name).value(content);
  }

  /// With a final newline.
  std::string text() const { return text_ + '\n'; }

 private:
  JsonWriter& begin(char opener, char closer);
  JsonWriter& token(std::string_view text);
  void start_line();

  std::string text_;
  std::string closers_;
  bool container_empty_ = true;
  bool after_key_ = false;
};

}  // namespace glint
