#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "base/float_vector.hpp"
#include "settings/key.hpp"

// A part of a material is a plain struct in the namespace `part`. Its defaults are those of its keys, and say
// that it is absent. `keys(add)` calls add(member, MaterialKey) for each member that has a key.
namespace glint {

inline constexpr int no_texture = -1;

/// A value, times a texture if it has one.
template <typename T>
struct Textured {
  T value{};
  int texture = no_texture;  ///< An index into the textures of the scene or model.

  bool operator==(const Textured&) const = default;
};

/// The member gives the key's type and default.
struct MaterialKey {
  enum class Kind {
    plain,
    map,         ///< A constant would do nothing, so it must be a texture.
    alpha,       ///< An image gives its alpha channel, if it has one.
    index,       ///< Of refraction, which may be given by name.
    inside,      ///< Only a transparent solid may have it.
    field,       ///< Of a medium, which may also take a formula or a grid.
    models_only  ///< Scene files do not have it.
  };

  std::string_view name, help;
  Range range;
  Kind kind = Kind::plain;
};

/// An enumeration whose values a scene gives by the names that names_of() lists.
template <typename Enum>
concept NamedEnum = requires {
  names_of(Enum());
};

/// By which Kind::index may be given.
inline constexpr std::array<std::string_view, 5> index_names{"air", "ice", "water", "glass", "diamond"};
inline constexpr std::array<float, 5> named_indices{1, 1.309F, 1.33F, 1.52F, 2.42F};

/// A closed set of types.
template <typename... Kinds>
struct KindList {
  static constexpr std::size_t size = sizeof...(Kinds);
  template <typename Kind>
  static constexpr std::size_t index_of = [] {
    std::size_t index = 0;
    static_cast<void>(((std::is_same_v<Kind, Kinds> || (++index, false)) || ...));
    return index;
  }();
  template <template <typename...> typename Template>
  using Apply = Template<Kinds...>;

  /// Calls visit(a `Kind` with its defaults) for each, in order.
  static constexpr void for_each(const auto& visit) { (visit(Kinds()), ...); }

  template <typename... Others>
  KindList<Kinds..., Others...> operator+(KindList<Others...>) const;
};

}  // namespace glint
