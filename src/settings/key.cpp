#include "settings/key.hpp"

#include <charconv>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/number_text.hpp"
#include "base/spelling.hpp"
#include "base/srgb.hpp"

namespace glint {
namespace {

std::optional<unsigned> hex_color_bits(const std::string& text) {
  unsigned bits = 0;
  if (text.size() != 7 || text[0] != '#' || std::from_chars(&text[1], &text[7], bits, 16).ptr != &text[7])
    return std::nullopt;
  return bits;
}

std::vector<double> angles_in(std::string text) {
  std::erase_if(text, [](unsigned char c) { return std::isspace(c) != 0; });
  const std::size_t comma = text.find(',');
  const auto azimuth = number_from_text<double>(text.substr(0, comma));
  const auto elevation = number_from_text<double>(text.substr(comma + 1));
  if (!azimuth || !elevation) fail(R"(expected "AZIMUTH,ELEVATION" in degrees, not {})", in_quotes(text));
  return {*azimuth, *elevation};
}

bool takes_number(const ValueType& type, double number) {
  if (type.has(Form::either_end)) return number == type.range.min || number == type.range.max;
  const bool fits = type.has(Form::number) || type.has(Form::color) ||
                    (type.has(Form::integer) && number == std::floor(number));
  if (fits && !type.range.holds(number)) throw Error(type.range.fault(number));
  return fits;
}

/// Its axes may have any one length.
bool takes_matrix(const std::vector<double>& m) {
  if (m.size() != 12 && m.size() != 16) return false;
  for (const double number : m) {
    if (!Range().holds(number)) throw Error(Range().fault(number));
  }
  if (m.size() == 16 && std::abs(m[12]) + std::abs(m[13]) + std::abs(m[14]) + std::abs(m[15] - 1) > 1e-4)
    fail("the last row must be 0, 0, 0, 1; the matrix is given by rows, with the eye in its last column");
  const std::array<Vec3, 3> axes{Vec3{m[0], m[4], m[8]}, {m[1], m[5], m[9]}, {m[2], m[6], m[10]}};
  const double square = dot(axes[2], axes[2]);
  for (std::size_t i = 0; i < 3; ++i) {
    if (!(std::abs(dot(axes[i], axes[i]) - square) + std::abs(dot(axes[i], axes[(i + 1) % 3])) <
          0.02 * square))
      fail("the first three columns must be of one length, and at right angles");
  }
  return true;
}

bool takes_numbers(const ValueType& type, const std::vector<double>& numbers) {
  if (type.has(Form::matrix)) return takes_matrix(numbers);
  const bool is_pair = type.has(Form::pair) || type.has(Form::angles);
  const bool is_triple = type.has(Form::vector) || type.has(Form::direction) || type.has(Form::color);
  if (!(is_pair && numbers.size() == 2) && !(is_triple && numbers.size() == 3)) return false;
  for (const double number : numbers) {
    if (!type.range.holds(number)) throw Error(type.range.fault(number));
  }
  constexpr Range elevations{-90, 90};
  if (type.has(Form::angles) && !elevations.holds(numbers[1]))
    fail("the elevation {}", elevations.fault(numbers[1]));
  if (type.has(Form::direction) && vector_of(numbers) == Vec3{}) fail("a direction cannot be [0, 0, 0]");
  return true;
}

bool takes_text(const ValueType& type, const std::string& text) {
  return ((type.has(Form::text) || type.has(Form::file)) && !text.empty()) ||
         (type.has(Form::color) && hex_color_bits(text));
}

}  // namespace

std::string Range::fault(double number) const {
  if (number > min)
    return fmt::format("must be {} {}, but is {}", excludes_max ? "less than" : "at most", max, number);
  return fmt::format("must be {} {}, but is {}", excludes_min ? "more than" : "at least", min, number);
}

ValueType ValueType::operator|(const ValueType& other) const {
  const bool has_range = range.min != Range{}.min || range.max != Range{}.max;
  return {forms | other.forms, has_range ? range : other.range, choices.empty() ? other.choices : choices,
          definition.empty() ? other.definition : definition};
}

std::vector<std::string_view> ValueType::choice_names() const {
  std::vector<std::string_view> names;
  for (const std::string_view choice : choices) {
    const std::size_t bar = choice.find('|');
    names.push_back(choice.substr(0, bar));
    if (bar != std::string_view::npos) names.push_back(choice.substr(bar + 1));
  }
  return names;
}

std::size_t ValueType::index_of(std::string_view name) const {
  const auto has_name = [&](std::string_view choice) {
    return choice.substr(0, choice.find('|')) == name || choice.substr(choice.find('|') + 1) == name;
  };
  return std::ranges::find_if(choices, has_name) - choices.begin();
}

std::string ValueType::description() const {
  const std::string ends = fmt::format("{} or {}", range.min, range.max);
  const std::string name = choices.size() == 1 ? in_quotes(choices[0]) : "a name";
  // In the order of Form.
  const std::string_view phrases[] = {"true or false",
                                      "a whole number",
                                      ends,
                                      "a number",
                                      name,
                                      "a name",
                                      "a text or a list of texts",
                                      "a list of 2 numbers",
                                      "[azimuth, elevation]",
                                      "a list of 3 numbers",
                                      "a list of 3 numbers",
                                      "a matrix of 4 by 4",
                                      R"(a colour: a number, [r, g, b] or "#rrggbb")",
                                      "a file",
                                      "an object"};
  std::string text;
  for (std::size_t form = 0; form < std::size(phrases); ++form) {
    if (has(static_cast<Form>(form))) text.append(text.empty() ? "" : " or ").append(phrases[form]);
  }
  return text;
}

SettingValue ValueType::checked(SettingValue value, std::string_view key) const {
  const auto* text = std::get_if<std::string>(&value);
  if (text != nullptr && has(Form::angles) && text->find(',') != std::string::npos)
    return checked(angles_in(*text), key);
  if (text != nullptr && has(Form::choice)) {
    const std::vector<std::string_view> names = choice_names();
    return std::string(names[name_index(*text, names, key)]);
  }
  if (text != nullptr && has(Form::texts)) return std::vector{*text};
  if (std::holds_alternative<std::vector<std::string>>(value)) {
    if (has(Form::texts)) return value;
    fail("expected {}, but found {}", description(), describe(value));
  }
  const auto* number = std::get_if<double>(&value);
  const auto* numbers = std::get_if<std::vector<double>>(&value);
  const bool fits = text != nullptr      ? takes_text(*this, *text)
                    : number != nullptr  ? takes_number(*this, *number)
                    : numbers != nullptr ? takes_numbers(*this, *numbers)
                                         : has(Form::boolean);
  if (!fits) fail("expected {}, but found {}", description(), describe(value));
  return value;
}

ValueType types::of(Form form, Range range) { return {1U << static_cast<int>(form), range}; }

ValueType types::choice(std::vector<std::string_view> names) {
  return {.forms = of(Form::choice).forms, .choices = std::move(names)};
}

ValueType types::structure(std::string_view definition) {
  return {.forms = of(Form::structure).forms, .definition = definition};
}

Vec3 vector_of(const SettingValue& value) {
  const auto& numbers = std::get<std::vector<double>>(value);
  return {numbers[0], numbers[1], numbers[2]};
}

Vec3 direction_of(const Vec3& vector) {
  // The square of a tiny length would underflow.
  const double largest = max_component(abs(vector));
  return normalized(largest < 1e-100 ? vector / largest : vector);
}

Color color_of(const SettingValue& value) {
  if (const auto* grey = std::get_if<double>(&value)) return Vec3::all(*grey).as<float>();
  const auto* text = std::get_if<std::string>(&value);
  if (text == nullptr) return vector_of(value).as<float>();
  const unsigned bits = hex_color_bits(*text).value_or(0);
  const auto channel = [&](int shift) { return srgb_to_linear((bits >> shift & 255) / 255.0); };
  return Vec3{channel(16), channel(8), channel(0)}.as<float>();
}

std::size_t name_index(std::string_view name, std::span<const std::string_view> names,
                       std::string_view kind) {
  std::string plain = lowercase(name);
  // From the second character, as an axis may start with a minus.
  for (std::size_t i = 1; i < plain.size(); ++i) {
    if (plain[i] == '-' || plain[i] == ' ') plain[i] = '_';
  }
  const auto found = std::find(names.begin(), names.end(), plain);
  if (found == names.end()) fail("unknown {} {}{}", kind, in_quotes(name), suggest(plain, names));
  return found - names.begin();
}

std::string describe(const SettingValue& value) {
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? "true" : "false";
  if (const auto* number = std::get_if<double>(&value)) return fmt::format("the number {}", *number);
  if (const auto* text = std::get_if<std::string>(&value)) return "the string " + in_quotes(*text);
  if (std::holds_alternative<std::vector<std::string>>(value)) return "a list of texts";
  return fmt::format("a list of {}", std::get<std::vector<double>>(value).size());
}

}  // namespace glint
