#pragma once

#include <span>
#include <string_view>

#include "base/limits.hpp"
#include "base/vector.hpp"
#include "glint/settings.hpp"

// What a key of a scene may hold, for the readers, the command line and the schema alike.
namespace glint {

struct Range {
  double min = -limits::coordinate;
  double max = limits::coordinate;
  bool excludes_min = false;
  bool excludes_max = false;

  bool holds(double number) const {
    return (excludes_min ? number > min : number >= min) && (excludes_max ? number < max : number <= max);
  }
  /// "must be at least 0, but is -1", of a number that it does not hold.
  std::string fault(double number) const;
};

namespace ranges {
inline constexpr Range positive{.min = 0, .excludes_min = true};
inline constexpr Range not_negative{.min = 0};
inline constexpr Range unit{0, 1};
inline constexpr Range field_of_view{0, 180, true, true};
inline constexpr Range frame{0, 1'000'000};
}  // namespace ranges

enum class Form {
  boolean,
  integer,
  either_end,  ///< Of the range.
  number,
  choice,
  text,
  texts,      ///< One, or a list. Each use of its flag adds one.
  pair,       ///< Of numbers.
  angles,     ///< [azimuth, elevation], or both in one text with a comma between them.
  vector,     ///< Three numbers.
  direction,  ///< The same, but not all 0.
  matrix,     ///< Of a camera: three or four rows of four, which turn and move it.
  color,      ///< A number, [r, g, b] or "#rrggbb".
  file,       ///< The name of one. Only for flags and the library: a scene names it within a structure.
  structure,  ///< An object or a list that the schema defines, and that has a reader of its own.
};

/// One or more forms, as in types::choice({"srgb"}) | types::number({0.01, 100}).
struct ValueType {
  unsigned forms = 0;
  Range range;  ///< Of a number, or of each in a list.
  /// In the order of the enumeration that they stand for. "automatic|auto" has a second name.
  std::vector<std::string_view> choices;
  std::string_view definition;  ///< The schema's name for the structure.

  bool has(Form form) const { return (forms >> static_cast<int>(form) & 1) != 0; }
  ValueType operator|(const ValueType& other) const;

  /// Second names too.
  std::vector<std::string_view> choice_names() const;
  /// The position among `choices` of one of those names.
  std::size_t index_of(std::string_view name) const;
  /// "a number or true or false", for messages.
  std::string description() const;
  /// `value`, with a choice in its own spelling and angles as numbers. Throws Error with just the cause;
  /// `key` is for that.
  SettingValue checked(SettingValue value, std::string_view key) const;
};

namespace types {
ValueType of(Form form, Range range = {});
inline ValueType boolean() { return of(Form::boolean); }
inline ValueType integer(Range range) { return of(Form::integer, range); }
inline ValueType number(Range range = {}) { return of(Form::number, range); }
inline ValueType color() { return of(Form::color, ranges::not_negative); }
ValueType choice(std::vector<std::string_view> names);
ValueType structure(std::string_view definition);
}  // namespace types

struct Key {
  std::string_view name;
  ValueType type;
  std::string_view help;  ///< A phrase with a capital and no full stop.
  bool is_required = false;
};

// Of values that have been checked.
Vec3 vector_of(const SettingValue& value);
/// Of unit length. `vector` is not zero.
Vec3 direction_of(const Vec3& vector);
Color color_of(const SettingValue& value);

/// The position of `name` among `names`, in any letter case and with - or a space for _. Throws Error, which
/// calls it an unknown `kind`.
std::size_t name_index(std::string_view name, std::span<const std::string_view> names, std::string_view kind);

/// "the number 3", for messages.
std::string describe(const SettingValue& value);

}  // namespace glint
