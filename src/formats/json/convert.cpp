#include "formats/json/convert.hpp"

#include "base/fail.hpp"
#include "formats/paths.hpp"

namespace glint {
namespace {

/// Undoes what JSON makes of the backslashes in "models\teapot.obj".
std::string restore_backslashes(std::string_view path) {
  std::string result;
  for (const char c : path) {
    const std::size_t escape = std::string_view("\b\f\n\r\t").find(c);
    result += escape == std::string::npos ? std::string{c} : std::string{'\\', "bfnrt"[escape]};
  }
  return result;
}

/// Reports the Error of `convert`, which gives just a cause, at the value's place.
template <typename Convert>
auto at_place_of(const Json& value, const Convert& convert) {
  try {
    return convert(value.key != nullptr ? *value.key : std::string_view("name"));
  } catch (const Error& error) {
    value.fail(error.what());
  }
}

void refuse_file_as_color(const Json& value) {
  const std::string& text = *value.string;
  if (std::filesystem::path(text).has_extension() &&
      std::isalpha(static_cast<unsigned char>(text.back())) != 0)
    value.fail(fmt::format(R"(expected a colour; an image is written as {{"file": {}}})", in_quotes(text)));
}

/// Some course scenes have a fourth number, which the course's own reader never looks at.
std::span<const Json> to_triple(const Json& value, std::string_view shape) {
  const bool has_spare =
      value.source->lenient && value.children.size() == 4 && value.children[3].is(Json::Kind::number);
  return to_list(value, has_spare ? 4 : 3, shape);
}

}  // namespace

void require_in_range(const Json& place, double number, Range range, std::string_view subject) {
  if (!range.holds(number)) place.fail(std::string(subject) + range.fault(number));
}

SettingValue to_value(const Json& value, ValueType type) {
  type.forms &= ~types::of(Form::file).forms;
  SettingValue plain = value.number;
  if (value.is(Json::Kind::boolean)) {
    plain = value.number != 0;
  } else if (value.is(Json::Kind::string)) {
    if (type.has(Form::color)) refuse_file_as_color(value);
    plain = *value.string;
  } else if (value.is(Json::Kind::array) && type.has(Form::matrix)) {
    std::vector<double> numbers;
    for (const Json& row : value.children) {
      for (const Json& item :
           row.is(Json::Kind::number) ? std::span(&row, 1) : to_list(row, 4, "a row of 4 numbers"))
        numbers.push_back(to_number(item));
    }
    plain = std::move(numbers);
  } else if (value.is(Json::Kind::array) && type.has(Form::texts)) {
    std::vector<std::string> texts;
    for (const Json& item : value.children) texts.push_back(to_text(item));
    plain = std::move(texts);
  } else if (!value.is(Json::Kind::number)) {
    if (type.has(Form::texts) || type.has(Form::matrix) || type.forms == types::of(Form::text).forms)
      value.fail_expecting(type.description());
    const bool is_pair = type.has(Form::pair) || type.has(Form::angles);
    const std::string shape = type.description();
    std::vector<double> numbers;
    for (const Json& item : is_pair ? to_list(value, 2, shape) : to_triple(value, shape).first(3))
      numbers.push_back(to_number(item, type.range));
    plain = std::move(numbers);
  }
  return at_place_of(value, [&](std::string_view key) { return type.checked(std::move(plain), key); });
}

double to_number(const Json& value, Range range) {
  if (!value.is(Json::Kind::number)) value.fail_expecting("a number");
  require_in_range(value, value.number, range);
  return value.number;
}

std::int64_t to_integer(const Json& value, Range range) {
  if (!value.is(Json::Kind::number) || value.number != std::floor(value.number)) {
    value.fail_expecting("a whole number");
  }
  return static_cast<std::int64_t>(to_number(value, range));
}

bool to_boolean(const Json& value) {
  if (!value.is(Json::Kind::boolean)) value.fail_expecting("true or false");
  return value.number != 0;
}

const std::string& to_text(const Json& value) {
  if (!value.is(Json::Kind::string)) value.fail_expecting("a string");
  return *value.string;
}

std::span<const Json> to_list(const Json& value) {
  if (!value.is(Json::Kind::array)) value.fail_expecting("a list");
  return value.children;
}

std::span<const Json> to_list(const Json& value, std::size_t size, std::string_view shape) {
  if (!value.is(Json::Kind::array) || value.children.size() != size) value.fail_expecting(shape);
  return value.children;
}

Vec3 to_vector(const Json& value, Range range) {
  const auto items = to_triple(value, "a list of 3 numbers");
  return {to_number(items[0], range), to_number(items[1], range), to_number(items[2], range)};
}

Vec3 to_direction(const Json& value) {
  const Vec3 vector = to_vector(value);
  if (vector == Vec3{}) value.fail("a direction cannot be [0, 0, 0]");
  return direction_of(vector);
}

Color to_color(const Json& value) {
  if (value.is(Json::Kind::string)) return color_of(to_value(value, types::color()));
  if (value.is(Json::Kind::number)) return Vec3::all(to_number(value, ranges::not_negative)).as<float>();
  to_triple(value, "a colour: a number, [r, g, b] or \"#rrggbb\"");
  return to_vector(value, ranges::not_negative).as<float>();
}

std::filesystem::path to_file(const Json& value) {
  const std::string reference = restore_backslashes(to_text(value));
  const std::filesystem::path& folder = value.source->folder;
  auto file = find_referenced_file(reference, folder);
  // A shell completes names from the current folder.
  if (!file && value.source->is_override) file = find_referenced_file(reference, {});
  if (!file) {
    value.fail(fmt::format("cannot find the file {} from the folder {}", in_quotes(reference),
                           in_quotes(folder.empty() ? "." : folder.string())));
  }
  return *file;
}

std::size_t to_name_index(const Json& value, std::span<const std::string_view> names) {
  const std::string& name = to_text(value);
  return at_place_of(value, [&](std::string_view key) { return name_index(name, names, key); });
}

}  // namespace glint
