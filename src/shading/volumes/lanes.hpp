#pragma once

#include "shading/sampler.hpp"
#include "shading/visibility.hpp"
#include "shading/volumes/rays.hpp"

// Volumes for packets. The scene must use feature::volume.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// One lane's ray, from its t_min up to `end`.
GLINT_INLINE volumes::Ray volume_ray(const Rays& rays, const Float& end, const UInt& media, int lane) {
  return {rays.origin[lane], rays.direction[lane], rays.t_min[lane], end[lane], media[lane]};
}

GLINT_INLINE volumes::Dice dice_of(const Sampler& sampler, int lane) {
  return volumes::Dice(std::uint64_t{sampler.pixel_seed[lane] ^ sampler.stream} << 32 | sampler.index[lane]);
}

/// Those of the rays that may meet a volume before `end`. The others need not be traced one by one.
Mask near_volumes(const SceneTables& tables, const Rays& rays, const Float& end, Mask active);

/// Where in its steps each ray is marched.
Float march_offsets(const SceneTables& tables, const Rays& rays);

/// What volumes leave of the light along rays that cross no surface up to `end`.
Rgb marched_left(const SceneTables& tables, const Rays& rays, Float end, UInt media, Mask active);

/// A place that glows, as a light for points within the MediumStacks. `part` and `parts` are as for
/// Sampler::draw. With `softened`, its light has a bound nearby, as it must if nothing else finds it.
void sample_ember(const SceneTables& tables, const LaneVec& point, UInt media, Mask active,
                  const Sampler& sampler, std::uint32_t part, std::uint32_t parts, bool softened,
                  LightSample& sample);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
