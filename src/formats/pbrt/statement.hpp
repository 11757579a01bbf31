#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "settings/key.hpp"

namespace glint::pbrt {

struct Definition;

struct Place {
  const std::string* file = nullptr;
  std::uint32_t line = 1, column = 1;

  std::string text() const;
  [[noreturn]] void fail(std::string_view cause) const;
};

/// What a parameter is declared as. A bit each, to ask for any of several.
namespace type {
inline constexpr unsigned integer = 1, real = 2, pair = 4, triple = 8, rgb = 16, xyz = 32, blackbody = 64,
                          spectrum = 128, boolean = 256, string = 512, texture = 1024;
inline constexpr unsigned number = integer | real, color = rgb | xyz | blackbody | spectrum;
}  // namespace type

struct Parameter {
  unsigned type = 0;
  std::string name;
  Place place;
  std::vector<double> numbers;  ///< All within limits::coordinate. 0 or 1 for a bool.
  std::vector<std::string> words;
  /// What the name of a texture stood for where it was written.
  Definition *float_texture = nullptr, *color_texture = nullptr;
  int color_space = 0;
  mutable bool is_read = false;

  [[noreturn]] void fail(std::string_view cause) const;
  /// Its numbers, which must be just so many.
  std::span<const double> exactly(std::size_t count) const;
  /// Its only one.
  const std::string& word() const;
};

// clang-format off
enum class Directive {
  accelerator, active_transform, area_light_source, attribute, attribute_begin, attribute_end, camera,
  color_space, concat_transform, coord_sys_transform, coordinate_system, film, identity, import, include,
  integrator, light_source, look_at, make_named_material, make_named_medium, material, medium_interface,
  named_material, object_begin, object_end, object_instance, option, pixel_filter, reverse_orientation, rotate,
  sampler, scale, shape, texture, transform, transform_begin, transform_end, transform_times, translate,
  world_begin, world_end
};
// clang-format on

/// A directive with all that follows it. Asking for a parameter marks it as read.
struct Statement {
  Directive directive = Directive::identity;
  Place place;
  std::vector<double> numbers;
  std::vector<std::string> words;
  std::vector<Parameter> parameters;

  /// Its last word, such as "sphere". Empty if it has none.
  std::string_view kind() const { return words.empty() ? std::string_view() : words.back(); }

  /// The last of this name and one of these types, or null.
  const Parameter* find(std::string_view name, unsigned types) const;
  const Parameter& require(std::string_view name, unsigned types) const;
  /// For those that have no bearing on the converged picture.
  void ignore(std::initializer_list<std::string_view> names) const;

  double number(std::string_view name, double fallback, Range range = {}) const;
  int integer(std::string_view name, int fallback, Range range) const;
  bool boolean(std::string_view name, bool fallback) const;
  std::string text(std::string_view name, std::string_view fallback = {}) const;
  Vec3 triple(std::string_view name, Vec3 fallback) const;
};

}  // namespace glint::pbrt
