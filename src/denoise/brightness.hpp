#pragma once

#include <functional>

#include "base/float_vector.hpp"
#include "base/pixel_area.hpp"
#include "glint/image.hpp"

namespace glint {

/// Brightness is compared in squares of this side.
inline constexpr int brightness_cell = 16;
inline constexpr int brightness_reach = 4 * brightness_cell;

/// A filter loses the light of fireflies. This scales `area` of `filtered`, smoothly, so that each region is
/// as bright as it is in original(x, y), but for a lone firefly, whose light would make a blotch. The area
/// must start at a multiple of brightness_cell.
void match_brightness(Image& filtered, const PixelArea& area, const std::function<Color(int, int)>& original);

}  // namespace glint
