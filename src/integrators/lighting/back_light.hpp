#pragma once

#include "integrators/rays/interaction.hpp"

// Light that comes through a translucent surface is that which a matte one would reflect on the far side. So
// the surface is turned over, and lit like any other.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// For a path: turns some of the translucent hits over, by chance. Returns the factor on their weights that
/// makes up for it. The material must have been through conserve_energy.
Float choose_side(Interaction& at, const Sampler& sampler);

/// For Whitted: what the lights add from behind. It leaves `at` as it was.
Rgb back_light(const BatchTrace& trace, const RayPacket& packet, Interaction& at, const Sampler& sampler);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
