#include "formats/json/lexer.hpp"

#include <charconv>
#include <cstring>
#include <nlohmann/json.hpp>

#include "formats/json/tokens.hpp"

namespace glint {
namespace {

/// There must be at least one.
const char* after_json_digits(const char* at) {
  const char* const first = at;
  while (*at >= '0' && *at <= '9') ++at;
  if (at == first) throw MalformedJson();
  return at;
}

struct JsonNumberText {
  std::string_view token;
  bool is_integer, has_exponent;
};

inline JsonNumberText json_number_at(const char* first) {
  const char* stop = *first == '-' ? first + 1 : first;
  stop = *stop == '0' ? stop + 1 : after_json_digits(stop);
  const char* const whole_end = stop;
  if (*stop == '.') stop = after_json_digits(stop + 1);
  const bool has_exponent = *stop == 'e' || *stop == 'E';
  if (has_exponent) stop = after_json_digits(stop + (stop[1] == '+' || stop[1] == '-' ? 2 : 1));
  return {{first, stop}, stop == whole_end, has_exponent};
}

bool is_plain_in_string(unsigned char c) { return c >= ' ' && c < 0x80 && c != '"' && c != '\\'; }

template <typename T>
T decode_json_token(std::string_view token) {
  const auto value = nlohmann::json::parse(token, nullptr, /*allow_exceptions=*/false);
  if (value.is_discarded()) throw MalformedJson();
  return value.get<T>();
}

}  // namespace

JsonLexer::JsonLexer(const std::string& text, std::size_t offset, TextPlace place)
    : text_(text), cursor_(text, offset, place) {
  if (offset == 0 && text.starts_with("\uFEFF")) cursor_.walk(3);
  skip_space();
}

void JsonLexer::expect_word(std::string_view word) {
  if (!text_.substr(offset()).starts_with(word)) throw MalformedJson();
  end_token(cursor_.rest() + word.size());
}

double JsonLexer::number() {
  const JsonNumberText text = json_number_at(cursor_.rest());
  const std::string_view token = text.token;
  double value = 0;
  if (std::from_chars(token.data(), token.data() + token.size(), value).ec != std::errc())
    value = decode_json_token<double>(token);
  end_token(token.data() + token.size());
  return text.is_integer && value == 0 ? 0 : value;  // Integers have no -0.
}

void JsonLexer::skip_number() {
  const JsonNumberText text = json_number_at(cursor_.rest());
  if (text.has_exponent || text.token.size() > std::numeric_limits<double>::max_exponent10) {
    number();  // It may overflow.
  } else {
    end_token(text.token.data() + text.token.size());
  }
}

std::string_view JsonLexer::string() {
  if (peek() != '"') throw MalformedJson();
  const char* const first = cursor_.rest() + 1;
  const char* stop = first;
  while (is_plain_in_string(*stop)) ++stop;
  if (*stop != '"') return unusual_string();
  end_token(stop + 1);
  return {first, stop};
}

std::string_view JsonLexer::unusual_string() {
  const std::string_view token = text_.substr(offset(), json_token_end(text_, offset()) - offset());
  decoded_ = decode_json_token<std::string>(token);
  cursor_.walk(token.size());
  skip_space();
  return decoded_;
}

void JsonLexer::skip_space() {
  while (true) {
    const char* stop = cursor_.rest();
    while (*stop == ' ' || *stop == '\t') ++stop;
    cursor_.jump_to(stop);
    if (*stop == '\n' || *stop == '\r') {
      cursor_.walk(1);
    } else if (*stop == '/') {
      skip_comment();
    } else {
      return;
    }
  }
}

void JsonLexer::skip_comment() {
  // Both searches stop at a zero byte, as nlohmann's do.
  const char* const start = cursor_.rest();
  if (start[1] == '/')
    return cursor_.walk(std::min(std::strcspn(start, "\r\n") + 1, text_.size() - offset()));
  const char* const end = start[1] == '*' ? std::strstr(start + 2, "*/") : nullptr;
  if (end == nullptr) throw MalformedJson();
  cursor_.walk(end + 2 - start);
}

}  // namespace glint
