#pragma once

#include "base/memory.hpp"
#include "prepare/direction_table.hpp"
#include "prepare/openings.hpp"

namespace glint {

/// Where each region of a room's surfaces sees the sky. Openings are aimed at from the very point, and the
/// rest by directions that the region shares.
struct SkyGuide {
  std::vector<Opening> openings;
  // By region:
  std::vector<float> opening_shares;  ///< Of its shadow rays. If that is 1, it has no directions.
  Buffer<DirectionTable> directions;
  /// Then by opening: the light that it gives for each unit of Opening::view_from, on any scale.
  std::vector<float> brightness;

  const float* brightness_from(std::size_t region) const {
    return brightness.data() + region * openings.size();
  }
};

/// What trial paths have found of the sky from one region.
struct RegionSky {
  struct Ray : Escape {
    float light;
    std::uint16_t bin;
  };
  struct Spot {
    Vec3f point, normal;
  };

  std::vector<Ray> rays;
  std::vector<Spot> spots;  ///< An even choice of its steps.
  float total = 0;          ///< Its mean light of all kinds.
};

/// The box holds nearly all steps.
SkyGuide learn_sky_guide(std::span<const RegionSky> regions, Vec3f low, Vec3f high);

}  // namespace glint
