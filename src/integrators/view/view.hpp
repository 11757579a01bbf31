#pragma once

#include <optional>
#include <vector>

#include "base/pixel_area.hpp"
#include "prepare/prepared_scene.hpp"
#include "simd/target.hpp"

// What the camera sees, without any light.
namespace glint {

/// What a coarse grid of camera rays finds.
struct Outlook {
  /// The MediumStack that they all start in. None if it is not short, or if they differ, as where a window
  /// cuts through glass.
  std::optional<std::uint32_t> media = 0;
  std::vector<Vec3f> seen;  ///< Where they end, beyond mirrors and glass. Only if that is asked for.
};

GLINT_DECLARE_KERNELS(Outlook look_out(const PreparedScene& scene, bool with_hits))

/// True only if no camera ray of these pixels can hit a surface, whatever its sample. In doubt it is false.
GLINT_DECLARE_KERNELS(bool sees_nothing(const PreparedScene& scene, const PixelArea& pixels))

/// For each pixel of `area`, row by row, the share that lines along silhouettes and creases cover. The
/// scene's settings must have `edges`. A pixel's share does not depend on the area, which should be about a
/// tile.
GLINT_DECLARE_KERNELS(std::vector<float> cover_by_edges(const PreparedScene& scene, const PixelArea& area))

}  // namespace glint
