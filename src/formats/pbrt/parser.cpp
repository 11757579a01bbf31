#include "formats/pbrt/parser.hpp"

#include <charconv>

#include "base/fail.hpp"
#include "base/huge_pages.hpp"
#include "base/spelling.hpp"
#include "formats/scanner.hpp"

namespace glint::pbrt {
namespace {

struct Grammar {
  std::string_view name;
  int words = 0;
  bool has_parameters = false;
  int numbers = 0;
};

/// In the order of Directive.
// clang-format off
constexpr Grammar grammars[] = {
    {"Accelerator", 1, true}, {"ActiveTransform"}, {"AreaLightSource", 1, true}, {"Attribute", 1, true},
    {"AttributeBegin"}, {"AttributeEnd"}, {"Camera", 1, true}, {"ColorSpace", 1},
    {"ConcatTransform", 0, false, 16}, {"CoordSysTransform", 1}, {"CoordinateSystem", 1}, {"Film", 1, true},
    {"Identity"}, {"Import", 1}, {"Include", 1}, {"Integrator", 1, true}, {"LightSource", 1, true},
    {"LookAt", 0, false, 9}, {"MakeNamedMaterial", 1, true}, {"MakeNamedMedium", 1, true},
    {"Material", 1, true}, {"MediumInterface", 1}, {"NamedMaterial", 1}, {"ObjectBegin", 1}, {"ObjectEnd"},
    {"ObjectInstance", 1}, {"Option", 0, true}, {"PixelFilter", 1, true}, {"ReverseOrientation"},
    {"Rotate", 0, false, 4}, {"Sampler", 1, true}, {"Scale", 0, false, 3}, {"Shape", 1, true},
    {"Texture", 3, true}, {"Transform", 0, false, 16}, {"TransformBegin"}, {"TransformEnd"},
    {"TransformTimes", 0, false, 2}, {"Translate", 0, false, 3}, {"WorldBegin"}, {"WorldEnd"}};

constexpr std::pair<std::string_view, unsigned> parameter_types[] = {
    {"float", type::real}, {"integer", type::integer}, {"point3", type::triple}, {"point", type::triple},
    {"vector3", type::triple}, {"vector", type::triple}, {"normal3", type::triple}, {"normal", type::triple},
    {"point2", type::pair}, {"vector2", type::pair}, {"rgb", type::rgb}, {"color", type::rgb},
    {"xyz", type::xyz}, {"blackbody", type::blackbody}, {"spectrum", type::spectrum}, {"bool", type::boolean},
    {"string", type::string}, {"texture", type::texture}};
// clang-format on
static_assert(std::size(grammars) == static_cast<std::size_t>(Directive::world_end) + 1);

constexpr std::size_t most_parameters = 200;

}  // namespace

char Parser::peek() {
  for (; at_ != end_; ++at_) {
    if (*at_ == ' ') continue;
    if (*at_ == '#') {
      while (at_ + 1 != end_ && at_[1] != '\n' && at_[1] != '\r') ++at_;
    } else if (static_cast<unsigned char>(*at_) > ' ') {
      return *at_;
    } else if (*at_ == '\n' || (*at_ == '\r' && (at_ + 1 == end_ || at_[1] != '\n'))) {
      ++line_;
      line_start_ = at_ + 1;
    }
  }
  return 0;
}

Place Parser::here() const { return {name_, line_, static_cast<std::uint32_t>(at_ - line_start_ + 1)}; }

bool Parser::ends_token(const char* at) const {
  return at == end_ || static_cast<unsigned char>(*at) <= ' ' || *at == ']' || *at == '[' || *at == '"' ||
         *at == '#';
}

void Parser::fail_expected(std::string_view what) const {
  if (at_ == end_) here().fail(fmt::format("expected {}, found the end of the file", what));
  const char* stop = at_ + 1;
  while (!ends_token(stop)) ++stop;
  here().fail(
      fmt::format("expected {}, found {}", what, *at_ == '"' ? "a string" : quoted_word({at_, stop})));
}

std::string_view Parser::bare_word() {
  peek();
  const char* start = at_;
  while (!ends_token(at_)) ++at_;
  return {start, at_};
}

std::string Parser::quoted() {
  if (peek() != '"') fail_expected("a string in quotes");
  const Place start = here();
  std::string text;
  for (++at_; at_ != end_ && *at_ != '\n' && *at_ != '\r'; ++at_) {
    if (*at_ == '"') {
      ++at_;
      return text;
    }
    // Any other backslash is kept, as one in a path from Windows.
    if (*at_ == '\\' && at_ + 1 != end_ && (at_[1] == '"' || at_[1] == '\\' || at_[1] == '\'')) ++at_;
    if ((*at_ & 0xC0) == 0x80) ++line_start_;
    text += *at_;
  }
  start.fail("this string does not end on its line");
}

double Parser::number() {
  // Half of a mesh's numbers are indices, for which from_chars is slow.
  std::uint32_t whole = 0;
  const char* digit = at_;
  for (; digit != end_ && digit - at_ < 9 && *digit >= '0' && *digit <= '9'; ++digit)
    whole = 10 * whole + (*digit - '0');
  if (digit != at_ && ends_token(digit)) {
    at_ = digit;
    return whole;
  }
  double value = 0;
  const auto [stop, error] = std::from_chars(at_ + (at_ != end_ && *at_ == '+' ? 1 : 0), end_, value);
  if (error == std::errc::invalid_argument || !ends_token(stop)) fail_expected("a number");
  const bool overflows =
      error != std::errc() && std::string_view(at_, stop).find('-', 1) == std::string_view::npos;
  if (overflows || !(std::abs(value) <= limits::coordinate))
    fail_expected(fmt::format("a finite number of at most {}", limits::coordinate));
  at_ = stop;
  return value;
}

void Parser::read_numbers(Statement& statement, std::size_t count) {
  const bool is_list = peek() == '[';
  if (is_list) ++at_;
  statement.numbers.resize(count);
  for (double& value : statement.numbers) {
    peek();
    value = number();
  }
  if (is_list && peek() != ']') fail_expected(fmt::format("] after {} numbers", count));
  if (is_list) ++at_;
}

/// The parser is at its first character.
void Parser::read_value(Parameter& parameter) {
  const bool is_quoted = at_ != end_ && *at_ == '"';
  if (parameter.type == type::boolean) {
    const Parser before = *this;
    const std::string word = is_quoted ? quoted() : std::string(bare_word());
    if (word != "true" && word != "false") before.fail_expected("true or false");
    parameter.numbers.push_back(word == "true" ? 1 : 0);
  } else if (parameter.type >= type::string || (parameter.type == type::spectrum && is_quoted)) {
    parameter.words.push_back(quoted());
  } else {
    parameter.numbers.push_back(number());
  }
}

Parameter Parser::parameter() {
  Parameter parameter{.place = here()};
  const std::string declaration = quoted();
  Scanner words(declaration, "");
  const std::string_view declared = words.word();
  parameter.name = words.rest_of_line();
  if (parameter.name.empty())
    parameter.place.fail(fmt::format("expected a type and a name, found {}", quoted_word(declaration)));
  for (const auto& [name, bit] : parameter_types) {
    if (name == declared) parameter.type = bit;
  }
  if (parameter.type == 0) parameter.place.fail(fmt::format("there is no type {}", quoted_word(declared)));
  if (peek() != '[') {
    read_value(parameter);
    return parameter;
  }
  ++at_;
  // A number seldom takes fewer than five characters, and memory that is not touched costs nothing.
  if (const std::size_t size = std::string_view(at_, end_).find(']'); size != std::string_view::npos)
    size > 1 << 20 ? reserve_on_huge_pages(parameter.numbers, size / 5) : parameter.numbers.reserve(size / 5);
  while (peek() != ']') read_value(parameter);
  ++at_;
  return parameter;
}

std::optional<Statement> Parser::next() {
  if (peek() == 0) return std::nullopt;
  if (ends_token(at_)) fail_expected("a directive");
  Statement statement{.place = here()};
  const std::string_view name = bare_word();
  const Grammar* grammar = std::ranges::find(grammars, name, &Grammar::name);
  if (grammar == std::end(grammars)) {
    const Grammar* meant = std::ranges::find_if(
        grammars, [&](const Grammar& each) { return is_misspelling(name.substr(0, 30), each.name); });
    statement.place.fail(
        fmt::format("there is no directive {}{}", quoted_word(name),
                    meant != std::end(grammars) ? suggest(name.substr(0, 30), {&meant->name, 1}) : ""));
  }
  statement.directive = static_cast<Directive>(grammar - grammars);
  if (grammar->numbers > 0) read_numbers(statement, grammar->numbers);
  for (int i = 0; i < grammar->words; ++i) statement.words.push_back(quoted());
  if (statement.directive == Directive::active_transform) statement.words.emplace_back(bare_word());
  if (statement.directive == Directive::medium_interface && peek() == '"')
    statement.words.push_back(quoted());
  while (grammar->has_parameters && peek() == '"') {
    if (statement.parameters.size() == most_parameters)
      here().fail(fmt::format("a directive may have at most {} parameters", most_parameters));
    statement.parameters.push_back(parameter());
  }
  return statement;
}

}  // namespace glint::pbrt
