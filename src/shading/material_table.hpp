#pragma once

#include <vector>

#include "scene/scene.hpp"
#include "shading/features.hpp"

namespace glint {

struct MaterialRecord : Material {
  Features features;
  std::uint32_t medium = 0;      ///< An index into MaterialTable::media; 0 if rays do not keep track of it.
  std::uint32_t own_medium = 0;  ///< An index into MaterialTable::own_media, with feature::absorption.
  std::uint32_t coat = 0;        ///< An index into MaterialTable::coats, if its part::SingleBounce has one.
};

/// How much greater its index is for blue than for red: n_F - n_C. Only with feature::dispersion.
inline float dispersion_of(const part::Specular& glass) { return (glass.ior.value - 1) / glass.abbe; }

/// The inside of a transparent solid.
struct Interior {
  float ior = 1, dispersion = 0;
  int priority = std::numeric_limits<int>::min();
  std::optional<Medium> medium;

  bool operator==(const Interior&) const = default;
};

struct MaterialTable {
  std::vector<MaterialRecord> records;
  Features features;               ///< The union over all records.
  std::vector<Interior> media{1};  ///< Air first.
  std::vector<Medium> own_media;   ///< For rays that leave a solid which they never entered.
  std::uint32_t atmosphere = 0;    ///< Of `media`, that which lies around all solids.
  std::vector<std::shared_ptr<const CoatTable>> coats;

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
