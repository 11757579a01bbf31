#pragma once

#include <string>
#include <string_view>

// Just enough of JSON's lexical rules to find places in a text and to explain its errors.
namespace glint {

/// The first offset from `at` that is neither white space nor in a complete comment.
std::size_t skip_json_space(std::string_view text, std::size_t at);

/// The end of the string, bare word, number or punctuation mark that starts at `at`.
std::size_t json_token_end(std::string_view text, std::size_t at);

/// Turns each backslash that starts no escape into a slash, as in "models\cow.obj".
void tidy_json_text(std::string& text);

/// Why `word`, which is not empty, is no value.
std::string explain_bad_word(std::string_view word);

struct SyntaxContext {
  char closer;  ///< Of the innermost open list or object; zero outside all.
  bool after_key;
};

struct SyntaxError {
  std::size_t offset;
  std::string message;
};

/// What is wrong after `valid_end`, the end of the last good token.
SyntaxError explain_syntax_error(std::string_view text, std::size_t valid_end, SyntaxContext context,
                                 std::string_view parser_message);

}  // namespace glint
