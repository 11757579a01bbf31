#include "formats/json/tokens.hpp"

#include <algorithm>
#include <optional>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "formats/json/value.hpp"

namespace glint {
namespace {

bool is_one_of(char c, std::string_view set) { return set.find(c) != std::string_view::npos; }

bool mentions(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

bool starts_json_escape(std::string_view rest) {
  if (rest.starts_with('u')) return rest.substr(1).find_first_not_of("0123456789abcdefABCDEF") >= 4;
  return rest.empty() || is_one_of(rest[0], "\"\\/bfnrt");
}

/// For a token that is wrong wherever it stands.
std::optional<std::string> explain_bad_token(std::string_view token, std::string_view parser_message) {
  if (token.starts_with('"')) {
    if (mentions(parser_message, "UTF-8")) return "this string is not UTF-8; save the file as UTF-8";
    if (mentions(parser_message, "surrogate")) return "this string holds half of a surrogate pair";
    if (!mentions(parser_message, "invalid string")) return std::nullopt;
    const bool closed = !mentions(parser_message, "missing closing quote") && !mentions(token, "\n");
    return closed ? "this string holds a control character" : "this string is not closed";
  }
  const std::string word = lowercase(token.substr(token.starts_with('-') ? 1 : 0));
  if (word == "nan" || word == "inf" || word == "infinity" || mentions(parser_message, "number overflow")) {
    return in_quotes(token) + " is not a finite number";
  }
  if (token.starts_with("/*")) return "this comment is not closed";
  if (token.starts_with('#'))
    return "a comment starts with //, and a colour such as \"#ff8000\" needs quotes";
  for (const std::string_view quote : {"'", "\u2018", "\u2019", "\u201C", "\u201D"}) {
    if (token.starts_with(quote)) return "strings need straight double quotes (\")";
  }
  if (token.starts_with("\u00A0")) return "this is a no-break space; use a plain one";
  if (token.starts_with("\u2212")) return "this is a typographic minus; use a plain -";
  return std::nullopt;
}

}  // namespace

std::size_t skip_json_space(std::string_view text, std::size_t at) {
  while (true) {
    at = std::min(text.find_first_not_of(" \t\r\n", at), text.size());
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("//")) {
      at = text.find_first_of("\r\n", at);
    } else if (rest.starts_with("/*") && mentions(rest.substr(2), "*/")) {
      at = text.find("*/", at + 2) + 2;
    } else {
      return at;
    }
  }
}

std::size_t json_token_end(std::string_view text, std::size_t at) {
  if (at >= text.size()) return text.size();
  if (is_one_of(text[at], "[]{},:")) return at + 1;
  if (text[at] != '"') return std::min(text.find_first_of("[]{},:\"/ \t\r\n", at + 1), text.size());
  for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
  return std::min(at + 1, text.size());
}

void tidy_json_text(std::string& text) {
  for (std::size_t at = text.find('\\'); at != std::string::npos; at = text.find('\\', at + 1)) {
    if (starts_json_escape(std::string_view(text).substr(at + 1, 5))) {
      ++at;
    } else {
      text[at] = '/';
    }
  }
}

std::string explain_bad_word(std::string_view word) {
  if (is_one_of(word[0], "+-.0123456789"))
    return in_quotes(word) + " is not a JSON number, such as -0.5 or 1e3";
  return "expected a value, but found " + in_quotes(word);
}

SyntaxError explain_syntax_error(std::string_view text, std::size_t valid_end, SyntaxContext context,
                                 std::string_view parser_message) {
  const bool just_opened = valid_end == 0 || is_one_of(text[valid_end - 1], "[{");
  const char separator = context.after_key ? ':' : ',';
  const std::size_t next = skip_json_space(text, valid_end);
  const bool separated = !just_opened && context.closer != 0 && text.substr(next).starts_with(separator);
  const std::size_t at = separated ? skip_json_space(text, next + 1) : next;
  const std::string_view token = text.substr(at, json_token_end(text, at) - at);

  if (token.empty()) {
    if (valid_end == 0) return {at, "the file is empty"};
    if (context.closer != 0) return {at, fmt::format("the text ends before the closing {}", context.closer)};
  }
  if (separated && separator == ',' && is_one_of(token[0], "]}")) {
    return {next, fmt::format("trailing comma before {}; remove it", token)};
  }
  if (auto message = explain_bad_token(token, parser_message)) return {at, std::move(*message)};

  const std::string found = token.starts_with('"') ? "a string" : in_quotes(token);
  if (valid_end > 0 && context.closer == 0) return {at, fmt::format("found {} after the end", found)};
  if (!just_opened && !separated) {
    if (context.after_key) return {at, "expected a colon after the key, but found " + found};
    return {at, fmt::format("expected a comma or {}, but found {}", context.closer, found)};
  }
  if (context.closer == '}' && !context.after_key) {
    return {at, "expected a key in double quotes, but found " + found};
  }
  return {at, explain_bad_word(token)};
}

}  // namespace glint
