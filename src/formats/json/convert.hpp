#pragma once

#include <span>

#include "formats/json/value.hpp"
#include "settings/key.hpp"

// From JSON values to the scene's quantities. Each function throws an Error that gives the value's place.
namespace glint {

/// Reports at `place` if `number`, which was derived from it, is out of range. `subject` starts the message.
void require_in_range(const Json& place, double number, Range range, std::string_view subject = "");

/// In any form of `type` but a structure.
SettingValue to_value(const Json& value, ValueType type);
double to_number(const Json& value, Range range = {});
std::int64_t to_integer(const Json& value, Range range);
bool to_boolean(const Json& value);
const std::string& to_text(const Json& value);
std::span<const Json> to_list(const Json& value);
/// `shape` shows the list in messages, as in "[x, y, z]".
std::span<const Json> to_list(const Json& value, std::size_t size, std::string_view shape);
Vec3 to_vector(const Json& value, Range range = {});
/// Of unit length.
Vec3 to_direction(const Json& value);
/// A number, [r, g, b] or "#rrggbb".
Color to_color(const Json& value);
/// The path of a file that exists.
std::filesystem::path to_file(const Json& value);

/// The position of the string among `names`, in any letter case and with - or a space for _.
std::size_t to_name_index(const Json& value, std::span<const std::string_view> names);

template <typename T>
struct Choice {
  std::string_view name;
  T value;
};

template <typename T>
T to_choice(const Json& value, std::initializer_list<Choice<T>> choices) {
  std::vector<std::string_view> names;
  for (const auto& choice : choices) names.push_back(choice.name);
  return choices.begin()[to_name_index(value, names)].value;
}

}  // namespace glint
