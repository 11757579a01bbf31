#pragma once

#include "formats/pbrt/statement.hpp"

namespace glint::pbrt {

/// Reads the statements of one file. Errors read "name:line:column: cause".
class Parser {
 public:
  /// `name` must outlive all places.
  Parser(std::string_view text, const std::string& name)
      : at_(text.data()), end_(at_ + text.size()), line_start_(at_), name_(&name) {}

  /// Nothing at the end of the text.
  std::optional<Statement> next();

 private:
  /// Moves to the next token. Returns its first character, or 0 at the end.
  char peek();
  Place here() const;
  [[noreturn]] void fail_expected(std::string_view what) const;
  bool ends_token(const char* at) const;
  std::string_view bare_word();
  std::string quoted();
  double number();
  void read_numbers(Statement& statement, std::size_t count);
  void read_value(Parameter& parameter);
  Parameter parameter();

  const char* at_;
  const char* end_;
  /// Moved on by the tails of UTF-8 characters, which take no column.
  const char* line_start_;
  std::uint32_t line_ = 1;
  const std::string* name_;
};

}  // namespace glint::pbrt
