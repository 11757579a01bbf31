#pragma once

#include <array>
#include <string_view>

namespace glint {

/// Where an automatic camera stands, in degrees. Azimuth runs from the front towards the right (+x). The
/// front is +z when y is up, and -y when z is up.
struct View {
  double azimuth = 30;
  double elevation = 20;
};

inline constexpr auto view_names =
    std::to_array<std::string_view>({"front", "back", "left", "right", "top", "bottom", "iso"});

/// In the order of their names. The isometric elevation is atan(1 / sqrt(2)).
inline constexpr std::array<View, view_names.size()> named_views{
    {{0, 0}, {180, 0}, {-90, 0}, {90, 0}, {0, 90}, {0, -90}, {45, 35.264389682754654}}};

}  // namespace glint
