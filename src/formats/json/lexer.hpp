#pragma once

#include <string_view>

#include "formats/json/text_cursor.hpp"

namespace glint {

/// Says only that the text is not JSON. check_json_syntax says why.
struct MalformedJson {};

/// Reads the tokens of JSON, each with the white space and comments after it. It is several times as fast as
/// nlohmann's parser, to which it leaves all unusual strings and numbers. Throws MalformedJson.
class JsonLexer {
 public:
  /// `place` is that of `offset`.
  explicit JsonLexer(const std::string& text, std::size_t offset = 0, TextPlace place = {});

  /// The first character of the next token; zero at the end.
  char peek() const { return *cursor_.rest(); }
  std::size_t offset() const { return cursor_.offset(); }
  TextPlace place() const { return cursor_.place(); }

  bool accept(char mark) {
    if (peek() != mark) return false;
    end_token(cursor_.rest() + 1);
    return true;
  }
  void expect(char mark) {
    if (!accept(mark)) throw MalformedJson();
  }
  void expect_word(std::string_view word);
  double number();
  void skip_number();
  /// Valid until the next call.
  std::string_view string();

 private:
  void end_token(const char* stop) {
    while (*stop == ' ') ++stop;
    cursor_.jump_to(stop);
    if (*stop < ' ' || *stop == '/') skip_space();
  }
  void skip_space();
  void skip_comment();
  std::string_view unusual_string();

  std::string_view text_;
  TextCursor cursor_;
  std::string decoded_;
};

}  // namespace glint
