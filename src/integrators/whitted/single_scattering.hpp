#pragma once

#include "integrators/rays/interaction.hpp"
#include "shading/haze.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What all lights bring to a point on each ray, times the phase function. It is point `part` of `parts`.
Rgb light_within(const BatchTrace& trace, const RayPacket& packet, const Haze& haze, const LaneVec& point,
                 const Sampler& sampler, std::uint32_t part, std::uint32_t parts);

/// The light of the scene's lights that media scatter once into the rays, on the way to their hits. It
/// includes the rays' weight.
Rgb scattered_once(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                   const Interaction& at);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
