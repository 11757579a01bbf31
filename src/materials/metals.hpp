#pragma once

#include <vector>

#include "materials/part.hpp"

namespace glint {

/// The index of refraction eta + i k, for each channel.
struct ComplexIndex {
  Color eta, k;

  bool operator==(const ComplexIndex&) const = default;
};

struct NamedMetal {
  std::string_view name;  ///< As for ValueType::choices.
  ComplexIndex index;
};

/// The measured spectra that come with pbrt and Mitsuba, as Bitterli's Tungsten reduces them to linear sRGB.
/// Iron (at 650, 550 and 450 nm) and platinum (670, 550, 430) are as tabulated by refractiveindex.info.
inline constexpr std::array<NamedMetal, 11> named_metals{{
    {"aluminium|aluminum", {{1.657F, 0.880F, 0.521F}, {9.224F, 6.270F, 4.837F}}},
    {"chrome|chromium", {{4.370F, 2.917F, 1.655F}, {5.206F, 4.231F, 3.755F}}},
    {"copper", {{0.200F, 0.924F, 1.102F}, {3.913F, 2.453F, 2.142F}}},
    {"gold", {{0.143F, 0.375F, 1.442F}, {3.983F, 2.386F, 1.603F}}},
    {"iron", {{2.911F, 2.950F, 2.585F}, {3.089F, 2.932F, 2.767F}}},
    {"mercury", {{2.399F, 1.440F, 0.910F}, {6.328F, 4.372F, 3.422F}}},
    {"nickel", {{2.367F, 1.663F, 1.467F}, {4.499F, 3.050F, 2.345F}}},
    {"platinum", {{2.439F, 2.085F, 1.800F}, {4.368F, 3.715F, 3.021F}}},
    {"rhodium", {{2.586F, 1.860F, 1.554F}, {6.782F, 4.703F, 3.976F}}},
    {"silver", {{0.155F, 0.117F, 0.138F}, {4.828F, 3.122F, 2.147F}}},
    {"tungsten", {{4.371F, 3.300F, 2.998F}, {3.501F, 2.605F, 2.273F}}},
}};

inline std::vector<std::string_view> metal_choices() {
  std::vector<std::string_view> names;
  names.reserve(named_metals.size());
  for (const NamedMetal& metal : named_metals) names.push_back(metal.name);
  return names;
}

}  // namespace glint
