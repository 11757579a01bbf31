#pragma once

#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The light of the scene's lights that media scatter once into the rays, on the way to their hits. It
/// includes the rays' weight.
Rgb scattered_once(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                   const Interaction& at);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
