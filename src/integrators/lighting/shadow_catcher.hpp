#pragma once

#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Ends the rays that have hit a shadow catcher, and takes them out of `at.hit`. They show the background,
/// dimmed by the share of the light that other objects keep from the catcher. In an image with alpha, camera
/// rays put that share into their coverage instead. Call it after BatchTrace::cover, if the scene uses
/// feature::catcher. Returns the colour that it has added to the samples.
Rgb catch_shadows(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place, Interaction& at);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
