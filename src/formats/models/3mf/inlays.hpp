#pragma once

#include <span>

#include "scene/object.hpp"

namespace glint::three_mf {

/// Where the parts of a slicer's object overlap, the later one is printed. Lettering is often sunk flush into
/// a top or a side, where rounding would pick what shows. This lets it stand out by less than a micron.
void raise_inlays(std::span<Object> parts);

}  // namespace glint::three_mf
