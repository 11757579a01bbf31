#pragma once

#include <functional>

#include "base/pixel_area.hpp"
#include "prepare/dimensions.hpp"

namespace glint {

/// Calls lay(x, y, colour, share) for pixels of `area`: first a halo, which lets it be read on any
/// background, and then the ink.
void ink_dimension(const Dimension& dimension, const PixelArea& area,
                   const std::function<void(int, int, Color, float)>& lay);

}  // namespace glint
