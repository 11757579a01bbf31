#pragma once

#include <vector>

#include "base/pixel_area.hpp"
#include "prepare/prepared_scene.hpp"
#include "simd/target.hpp"

namespace glint {

/// For each pixel of `area`, row by row, the share that lines along silhouettes and creases cover. The
/// scene's settings must have `edges`. A pixel's share does not depend on the area, which should be about a
/// tile.
GLINT_DECLARE_KERNELS(std::vector<float> cover_by_edges(const PreparedScene& scene, const PixelArea& area))

}  // namespace glint
