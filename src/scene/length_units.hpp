#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace glint {

inline constexpr auto length_unit_names =
    std::to_array<std::string_view>({"mm", "cm", "m", "km", "in", "ft"});

/// An unknown unit counts as a millimetre.
inline double millimetres_in(std::string_view unit) {
  constexpr std::array<double, length_unit_names.size() + 1> sizes{1, 10, 1e3, 1e6, 25.4, 304.8, 1};
  return sizes.at(std::ranges::find(length_unit_names, unit) - length_unit_names.begin());
}

}  // namespace glint
