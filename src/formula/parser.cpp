#include <fmt/core.h>

#include <charconv>
#include <span>

#include "base/limits.hpp"
#include "formula/program.hpp"

namespace glint {
namespace {

using Term = FormulaProgram::Term;
using Terms = std::span<const Term>;

struct FormulaFunction {
  std::string_view name;
  std::size_t arguments;
  Term (*build)(FormulaProgram&, Terms);
  enum { plain, takes_more, ends_with_width } form = plain;
};

template <Formula::Operation operation>
Term build_unary(FormulaProgram& program, Terms of) {
  return program.apply(operation, {of[0]});
}

/// With a `sign` of -1, the greatest.
template <int sign>
Term build_least(FormulaProgram& program, Terms of) {
  Term least = of[0] * sign;
  for (const Term& term : of.subspan(1)) least = program.apply(Formula::Operation::min, {least, term * sign});
  return least * sign;
}

template <int sign>
Term build_smooth_least(FormulaProgram& program, Terms of) {
  return program.apply(Formula::Operation::min, {of[0] * sign, of[1] * sign}, of[2].offset) * sign;
}

Term build_noise(FormulaProgram& program, Terms of) {
  return program.apply(Formula::Operation::noise, {of[0], of[1], of[2]});
}

constexpr FormulaFunction formula_functions[] = {
    {"sqrt", 1, build_unary<Formula::Operation::sqrt>},
    {"abs", 1, build_unary<Formula::Operation::abs>},
    {"min", 2, build_least<1>, FormulaFunction::takes_more},
    {"max", 2, build_least<-1>, FormulaFunction::takes_more},
    {"sin", 1, build_unary<Formula::Operation::sin>},
    {"cos", 1, build_unary<Formula::Operation::cos>},
    {"exp", 1, build_unary<Formula::Operation::exp>},
    {"log", 1, build_unary<Formula::Operation::log>},
    {"noise", 3, build_noise},
    {"smin", 3, build_smooth_least<1>, FormulaFunction::ends_with_width},
    {"smax", 3, build_smooth_least<-1>, FormulaFunction::ends_with_width},
};

/// What typeset formulas have, for those who paste one.
constexpr std::pair<std::string_view, std::string_view> typeset_signs[] = {
    {"\u2212", "-"},  {"\u2013", "-"},  {"\u00d7", "*"},  {"\u00b7", "*"},  {"\u22c5", "*"},
    {"\u03c0", "pi"}, {"\u00b2", "^2"}, {"\u00b3", "^3"}, {"\u2074", "^4"}, {"\u00a0", " "}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

/// sum = product {("+" | "-") product};  product = signed {("*" | "/") signed};
/// signed = ("+" | "-") signed | atom ["^" signed]
class FormulaParser {
 public:
  explicit FormulaParser(std::string_view text) {
    std::size_t column = 1;
    for (; !text.empty(); ++column) {
      if (column > limits::formula_length)
        throw FormulaFault{column,
                           fmt::format("a formula has at most {} characters", limits::formula_length)};
      std::size_t size = 1;
      while (size < std::min<std::size_t>(text.size(), 4) && (text[size] & 0xC0) == 0x80) ++size;
      std::string_view character = text.substr(0, size);
      for (const auto& [typeset, plain] : typeset_signs) character = character == typeset ? plain : character;
      text_ += character;
      columns_.resize(text_.size(), column);
      text.remove_prefix(size);
    }
    columns_.push_back(column);
  }

  Formula parse() && {
    const Term result = read_sum();
    if (next() == ')') fail(at_, R"x(this ")" closes nothing)x");
    if (at_ < text_.size()) fail_expecting("an operator", true);
    return std::move(program_).finish(result);
  }

 private:
  [[noreturn]] void fail(std::size_t place, std::string message) const {
    throw FormulaFault{columns_[place], std::move(message)};
  }

  [[noreturn]] void fail_expecting(std::string_view expected, bool after_term) const {
    const char c = text_[at_];
    std::string found = at_ == text_.size() ? "the end" : "a character that is not part of any formula";
    if (c > ' ' && c <= '~') found = fmt::format("\"{}\"", c);
    if (after_term && (is_letter(c) || is_digit(c) || c == '(')) found += R"(; a product needs "*")";
    if (c == '*' && at_ > 0 && text_[at_ - 1] == '*') found += R"(; a power is written with "^")";
    if (c == '=') found += "; write a = b as a - (b)";
    fail(at_, fmt::format("expected {}, but found {}", expected, found));
  }

  /// Skips space. Gives 0 at the end.
  char next() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return text_[at_];
  }

  bool take(char c) {
    if (next() != c) return false;
    ++at_;
    return true;
  }

  Term checked(Term term, std::size_t place) const {
    if (!(std::abs(term.scale) + std::abs(term.offset) < 1e-3 * formula_ceiling))
      fail(place, "this has no value, or one that is too large");
    return term;
  }

  Term read_sum() {
    Term total = read_product();
    while (next() == '+' || next() == '-') {
      const std::size_t place = at_++;
      total = checked(program_.sum(total, read_product() * (text_[place] == '-' ? -1 : 1)), place);
    }
    return total;
  }

  Term read_product() {
    Term total = read_signed();
    while (next() == '*' || next() == '/') {
      const std::size_t place = at_++;
      Term factor = read_signed();
      if (text_[place] == '/') {
        if (factor.is_constant() && factor.offset == 0) fail(place, "this divides by 0");
        // Dividing constants themselves keeps an exponent such as 147 / 49 whole.
        if (factor.is_constant()) {
          total = checked({total.value, total.scale / factor.offset, total.offset / factor.offset}, place);
          continue;
        }
        factor = program_.power(factor, FormulaProgram::constant(-1));
      }
      total = checked(program_.product(total, factor), place);
    }
    return total;
  }

  Term read_signed() {
    next();
    if (depth_++ > limits::formula_nesting)
      fail(at_, fmt::format("brackets, signs and powers nest more than {} deep", limits::formula_nesting));
    Term term;
    if (next() == '+' || next() == '-') {
      const double sign = text_[at_++] == '-' ? -1 : 1;
      term = read_signed() * sign;
    } else {
      term = read_atom();
      if (take('^')) {
        const std::size_t place = at_ - 1;
        const Term exponent = read_signed();
        if (!exponent.is_constant() && term.is_constant() && term.offset <= 0)
          fail(place, "only a positive number has a power that varies");
        term = checked(program_.power(term, exponent), place);
      }
    }
    --depth_;
    return term;
  }

  Term read_atom() {
    if (is_digit(next()) || (next() == '.' && is_digit(text_[at_ + 1]))) return read_number();
    if (is_letter(next())) return read_name();
    const std::size_t opening = at_;
    if (!take('(')) fail_expecting(R"(a number, a name or "(")", false);
    const Term inner = read_sum();
    close(opening);
    return inner;
  }

  void close(std::size_t opening) {
    if (take(')')) return;
    if (at_ == text_.size()) fail(opening, R"(this "(" is never closed)");
    fail_expecting(R"x(an operator or ")")x", true);
  }

  Term read_number() {
    const std::size_t start = at_;
    double number = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), number);
    if (error != std::errc()) fail(start, "this number is out of range");
    at_ = end - text_.data();
    return checked(FormulaProgram::constant(number), start);
  }

  Term read_name() {
    const std::size_t start = at_;
    while (is_letter(text_[at_]) || is_digit(text_[at_])) ++at_;
    const std::string_view name = std::string_view(text_).substr(start, at_ - start);
    if (name == "pi") return FormulaProgram::constant(pi);
    if (name == "x" || name == "y" || name == "z") return FormulaProgram::coordinate(name[0] - 'x');
    std::string known = "x, y, z, pi";
    for (const FormulaFunction& function : formula_functions) {
      if (function.name == name) return read_call(function, start);
      known.append(", ").append(function.name);
    }
    fail(start, fmt::format("unknown name \"{}\"; the names are {}", name.substr(0, 40), known));
  }

  Term read_call(const FormulaFunction& function, std::size_t start) {
    if (!take('(')) fail_expecting(fmt::format(R"("(" after {})", function.name), false);
    const std::size_t opening = at_ - 1;
    std::size_t last = 0;
    std::vector<Term> arguments;
    do {
      next();
      last = at_;
      arguments.push_back(read_sum());
    } while (take(','));
    close(opening);
    const bool takes_more = function.form == FormulaFunction::takes_more;
    if (arguments.size() < function.arguments || (arguments.size() > function.arguments && !takes_more)) {
      fail(start,
           fmt::format("{} takes {}{} argument{}, not {}", function.name, function.arguments,
                       takes_more ? " or more" : "", function.arguments > 1 ? "s" : "", arguments.size()));
    }
    if (function.form == FormulaFunction::ends_with_width &&
        (!arguments.back().is_constant() || arguments.back().offset < 0))
      fail(last, fmt::format("the width of {} must be a constant, from 0 up", function.name));
    return checked(function.build(program_, arguments), start);
  }

  std::string text_;
  std::vector<std::size_t> columns_;  ///< Of each byte of `text_` and of its end, in what the user wrote.
  std::size_t at_ = 0;
  int depth_ = 0;
  FormulaProgram program_;
};

}  // namespace

Formula parse_formula(std::string_view text) { return FormulaParser(text).parse(); }

}  // namespace glint
