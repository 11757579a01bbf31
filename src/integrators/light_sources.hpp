#pragma once

#include "integrators/interaction.hpp"

// The sources of light that only the path tracer aims at.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A point on a glowing object, chosen by power.
void sample_emitter(const Emitters& emitters, const LaneVec& point, const Point2& which, const Point2& where,
                    Mask active, LightSample& sample);

/// The density by solid angle with which sample_emitter, from the rays' origins, finds their hits.
Float emitter_density(const PreparedScene& scene, const Rays& rays, const Interaction& at, Mask active);

/// A direction to the environment, chosen by brightness. The sky table must not be empty.
void sample_sky(const PreparedScene& scene, const Point2& random, Mask active, LightSample& sample);

Float sky_density(const SkyTable& sky, const LaneVec& direction, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
