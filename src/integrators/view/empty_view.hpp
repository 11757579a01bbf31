#pragma once

#include "base/pixel_area.hpp"
#include "prepare/prepared_scene.hpp"
#include "simd/target.hpp"

namespace glint {

/// True only if no camera ray of these pixels can hit a surface, whatever its sample. In doubt it is false.
GLINT_DECLARE_KERNELS(bool sees_nothing(const PreparedScene& scene, const PixelArea& pixels))

}  // namespace glint
