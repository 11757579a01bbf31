#pragma once

#include <cstdint>
#include <vector>

#include "scene/scene.hpp"

namespace glint {

/// What a material needs done. A packet skips the work that none of its materials needs.
namespace feature {
inline constexpr std::uint32_t highlight = 1U << 0;
inline constexpr std::uint32_t mirror = 1U << 1;
inline constexpr std::uint32_t transmission = 1U << 2;
inline constexpr std::uint32_t emission = 1U << 3;
inline constexpr std::uint32_t fresnel = 1U << 4;
inline constexpr std::uint32_t thin = 1U << 5;
inline constexpr std::uint32_t blur = 1U << 6;
inline constexpr std::uint32_t wrap = 1U << 7;
inline constexpr std::uint32_t metal = 1U << 8;
inline constexpr std::uint32_t absorption = 1U << 9;
inline constexpr std::uint32_t cutout = 1U << 10;
inline constexpr std::uint32_t texture = 1U << 11;
inline constexpr std::uint32_t coordinates = 1U << 12;  ///< Texture coordinates, or a tangent.
/// Its `ke` is the same everywhere, from all sides.
inline constexpr std::uint32_t even_emission = 1U << 13;
inline constexpr std::uint32_t blended = 1U << 14;        ///< It has an `opacity`.
inline constexpr std::uint32_t derived_terms = 1U << 15;  ///< It has `unlit` or `transmission`.
/// Its metal shows its surroundings in a blurred mirror, for integrators that follow no glossy bounces.
inline constexpr std::uint32_t mirror_metal = 1U << 16;
inline constexpr std::uint32_t peaked = 1U << 17;  ///< Its highlight has ReflectionTraits::has_roughness.
inline constexpr std::uint32_t anisotropic = 1U << 18;
/// Light may go straight through: it is thin, or has the index of air.
inline constexpr std::uint32_t unbent = 1U << 19;
inline constexpr std::uint32_t scattering = 1U << 20;
inline constexpr std::uint32_t dispersion = 1U << 21;
inline constexpr std::uint32_t turbid = 1U << 22;   ///< It scatters, and is no haze that one looks through.
inline constexpr std::uint32_t catcher = 1U << 25;  ///< Of shadows.
inline constexpr std::uint32_t single_sided = 1U << 26;
inline constexpr std::uint32_t metal_by_ks = 1U << 27;
inline constexpr std::uint32_t occlusion = 1U << 28;
inline constexpr std::uint32_t coat = 1U << 29;
inline constexpr std::uint32_t sheen = 1U << 30;
inline constexpr std::uint32_t layers = coat | sheen;
}  // namespace feature

/// What a surface of index 1.5 reflects head-on.
inline constexpr float plastic_reflectance = 0.04F;

struct MaterialRecord : Material {
  std::uint32_t features = 0;
  std::uint32_t model_bit = 0;  ///< 1 << `model`, if it has a highlight.
  std::uint32_t medium = 0;     ///< An index into MaterialTable::media; 0 if rays do not keep track of it.
  Color extinction;             ///< `absorption` and `scattering` together, for a unit of render space.
  float dispersion = 0;         ///< How much greater its index is for blue than for red: n_F - n_C.
};

/// The inside of a transparent solid.
struct Medium {
  float ior = 1;
  Color extinction;  ///< As in a MaterialRecord.
  int priority = std::numeric_limits<int>::min();
  Color scattering;  ///< The part of `extinction` that is not absorbed.
  float anisotropy = 0, dispersion = 0;

  friend bool operator==(const Medium&, const Medium&) = default;
};

struct MaterialTable {
  std::vector<MaterialRecord> records;
  std::uint32_t features = 0;    ///< The union over all records.
  std::vector<Medium> media{1};  ///< Air first; at most 256.

  /// For shadow rays, one a material: 0 if opaque, the bit of its `kt` in `tint_colors`, varying_tint or
  /// holed_tint.
  std::vector<std::uint32_t> tints;
  std::vector<Color> tint_colors;
  /// Like `tints`, for rays that ask only whether anything opaque is in the way.
  std::vector<std::uint32_t> lets_light_through;
  /// The same for the shadow rays of a shadow catcher, which pass other catchers. Empty if there is none.
  std::vector<std::uint32_t> catcher_tints;
};

}  // namespace glint
