#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/transform.hpp"
#include "formats/models/xml_file.hpp"
#include "settings/key.hpp"

namespace glint::mitsuba {

inline constexpr Range any_number;
inline constexpr Range above_zero{.min = 1 / limits::coordinate};

/// An XML element after `$name` has been replaced: a plugin such as <bsdf>, or one of a plugin's properties.
/// Looking up a child marks it as read, so that what nobody asked for can be reported. All methods throw
/// Error, with the place, for a value of the wrong kind or out of range.
struct Element {
  std::string tag;   ///< In lower case.
  std::string name;  ///< As version 3 spells it: "int_ior" for "intIOR".
  std::vector<std::pair<std::string_view, std::string>> attributes;
  std::vector<const Element*> children;
  const Element* target = this;  ///< For a <ref>, what it stands for.
  const XmlFile* file = nullptr;
  pugi::xml_node node;
  bool is_legacy = false;  ///< Of a version before 2, in which some things mean something else.

  mutable bool is_read = false;
  /// Whether its children were looked at. One that is never used, or is left out, has nothing to report.
  mutable bool is_open = false;

  std::string place() const { return file->place(node); }
  [[noreturn]] void fail(std::string_view cause) const { file->fail(node, cause); }
  /// Such as `the bsdf "plastic"` or `"radius"`.
  std::string description() const;

  // Its own attributes.
  const std::string* find_attribute(std::string_view key) const;
  const std::string& attribute(std::string_view key) const;
  const std::string& type() const { return attribute("type"); }
  /// Parted by blanks or commas. The letters of `unit` may follow them.
  std::vector<double> numbers(std::string_view key, std::string_view unit = "") const;
  double one_number(std::string_view key, Range range = any_number, std::string_view unit = "") const;
  /// From `value`, or else from x, y and z, of which a missing one is `fallback`.
  Vec3 own_vector(double fallback = 0) const;
  /// Of a <transform>.
  Transform own_transform() const;

  // Its children. References are followed.
  const Element* find(std::string_view key) const;
  /// All with this tag.
  std::vector<const Element*> nested(std::string_view kind) const;
  /// The first of those, or null.
  const Element* first(std::string_view kind) const;
  /// For properties that have no bearing on the converged picture.
  void ignore(std::initializer_list<std::string_view> keys) const;

  double number(std::string_view key, double fallback, Range range = ranges::not_negative) const;
  int integer(std::string_view key, int fallback, Range range) const;
  bool boolean(std::string_view key, bool fallback) const;
  std::string text(std::string_view key, std::string_view fallback) const;
  /// The index among `choices`, in any letter case. The first is the default.
  std::size_t choice(std::string_view key, std::initializer_list<std::string_view> choices) const;
  Vec3 vector(std::string_view key, Vec3 fallback) const;
  Transform transform(std::string_view key = "to_world") const;
  /// The same, which must have an inverse.
  Transform frame(std::string_view key = "to_world") const;
  const Element& require(std::string_view key) const;

 private:
  const Element* find_as(std::string_view key, std::initializer_list<std::string_view> tags) const;
};

/// "int_ior" for "intIOR".
std::string modern_name(std::string_view name);

/// The two axes that Mitsuba puts at right angles to a unit vector (Duff and others, 2017).
std::array<Vec3, 2> axes_across(Vec3 normal);

}  // namespace glint::mitsuba
