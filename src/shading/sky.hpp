#pragma once

#include "scene/daylight.hpp"
#include "simd/lane_vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// In these unit directions, without the sun.
Rgb sky_radiance(const SkyModel& sky, const LaneVec& direction);

/// The sun, as a ray sees it whose cone opens by `spread` radians. In a cone that is wider than the disc, the
/// same light is spread over the cone, so that the sun in a curved mirror does not sparkle.
Rgb sun_disc(const SkyModel& sky, const LaneVec& direction, Float spread);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
