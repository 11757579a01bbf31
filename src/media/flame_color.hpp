#pragma once

#include "base/float_vector.hpp"

namespace glint {

/// In kelvin. Below it nothing glows.
inline constexpr float coolest_glow = 600;

/// The colour of a black body by Planck's law. Its luminance is 1 at 1500 K, and follows the fourth power of
/// the temperature as all its radiation does, but for a fade from 900 K down.
Color flame_color(float kelvin);

}  // namespace glint
