#pragma once

#include <cstdint>

#include "materials/lobes.hpp"

namespace glint {

/// A set of things that a material needs done. A packet skips the work that none of its materials needs.
struct Features {
  /// Raise it when a bit does not compile. A word costs a packet one register's work for each material.
  static constexpr std::size_t word_count = 2;
  std::array<std::uint32_t, word_count> words{};

  static constexpr Features bit(std::size_t index) {
    Features result;
    result.words.at(index / 32) = 1U << index % 32;
    return result;
  }

  /// Any of them.
  [[gnu::always_inline]] constexpr bool has(Features wanted) const {
    std::uint32_t shared = 0;
    for (std::size_t i = 0; i < word_count; ++i) shared |= words[i] & wanted.words[i];
    return shared != 0;
  }
  [[gnu::always_inline]] constexpr Features& operator|=(Features more) {
    for (std::size_t i = 0; i < word_count; ++i) words[i] |= more.words[i];
    return *this;
  }
  [[gnu::always_inline]] constexpr Features operator|(Features more) const { return more |= *this; }
  [[gnu::always_inline]] constexpr Features without(Features less) const {
    for (std::size_t i = 0; i < word_count; ++i) less.words[i] = words[i] & ~less.words[i];
    return less;
  }
};

namespace feature {

/// Each lobe has a bit by its place in the list, and the others follow.
template <typename Part>
inline constexpr Features lobe = Features::bit(Lobes::index_of<Part>);
constexpr Features numbered(std::size_t number) { return Features::bit(Lobes::size + number); }

template <typename... Parts>
constexpr Features lobes_among(KindList<Parts...> /*list*/, auto is_wanted) {
  return ((is_wanted(Parts()) ? lobe<Parts> : Features()) | ...);
}
inline constexpr Features models = lobes_among(HighlightLobes(), [](auto) { return true; });
inline constexpr Features layers = lobes_among(LayerLobes(), [](auto) { return true; });
inline constexpr Features coat = lobes_among(LayerLobes(), [](auto layer) { return layer.traits.veils; });
inline constexpr Features peaked = lobes_among(Lobes(), [](auto each) { return each.traits.peaked; });
inline constexpr Features peaked_models = peaked.without(layers);
inline constexpr Features anisotropic =
    lobes_among(Lobes(), [](auto each) { return each.traits.anisotropic; });
inline constexpr Features literal = lobes_among(LiteralLobes(), [](auto) { return true; });
inline constexpr Features own_keys = layers | lobes_among(HighlightLobes(), [](auto each) {
                                                return !std::is_empty_v<decltype(each)>;
                                              }).without(literal);
inline constexpr Features highlight = models | layers;
inline constexpr Features hair = lobe<part::Hair>;

inline constexpr Features mirror = numbered(0);
inline constexpr Features transmission = numbered(1);
inline constexpr Features emission = numbered(2);
inline constexpr Features fresnel = numbered(3);
inline constexpr Features thin = numbered(4);
inline constexpr Features blur = numbered(5);
inline constexpr Features wrap = numbered(6);
inline constexpr Features metal = numbered(7);
inline constexpr Features absorption = numbered(8);
inline constexpr Features cutout = numbered(9);
inline constexpr Features texture = numbered(10);
inline constexpr Features coordinates = numbered(11);    ///< Texture coordinates, or a tangent.
inline constexpr Features blended = numbered(12);        ///< It has an `opacity`.
inline constexpr Features derived_terms = numbered(13);  ///< It has `unlit` or either `transmission`.
/// Light may go straight through: it is thin, or has the index of air.
inline constexpr Features unbent = numbered(14);
inline constexpr Features scattering = numbered(15);
inline constexpr Features dispersion = numbered(16);
inline constexpr Features volume = numbered(46);   ///< A medium that varies or glows.
inline constexpr Features fire = numbered(47);     ///< One that glows. Only of a whole scene.
inline constexpr Features catcher = numbered(17);  ///< Of shadows.
inline constexpr Features single_sided = numbered(18);
inline constexpr Features metal_by_ks = numbered(19);
inline constexpr Features occlusion = numbered(20);
inline constexpr Features special_facets = numbered(32);  ///< It has a part::Substance, or is brushed.
inline constexpr Features covers_glass = numbered(33);    ///< Its facets reflect in place of the glass.
inline constexpr Features translucent = numbered(34);
inline constexpr Features mirror_plastic = numbered(35);  ///< As mirror_metal, which it has too.
inline constexpr Features mixed = numbered(36);  ///< It has a part::Mix, and the features of both materials.
inline constexpr Features sided = numbered(37);  ///< Its two sides differ, or its relief is shadowed.
inline constexpr Features chosen = mixed | sided;
inline constexpr Features oren_nayar = numbered(38);
inline constexpr Features shadowed_relief = numbered(39);  ///< Only lanes have it.
inline constexpr Features shaped_diffuse = literal | oren_nayar | shadowed_relief;
inline constexpr Features relative_ior = numbered(40);
/// Its metal shows its surroundings in a blurred mirror, for integrators that follow no glossy bounces.
inline constexpr Features mirror_metal = numbered(21);
inline constexpr Features turbid = numbered(22);  ///< It scatters, and is no haze that one looks through.
/// Its `ke` is the same everywhere, from all sides.
inline constexpr Features even_emission = numbered(23);
/// It has a `blur` of its own, and not only that of feature::mirror_metal.
inline constexpr Features frosted = numbered(24);
inline constexpr Features unlit = numbered(25);

}  // namespace feature
}  // namespace glint
