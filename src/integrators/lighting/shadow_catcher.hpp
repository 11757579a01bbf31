#pragma once

#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Ends the rays that have hit a shadow catcher, and takes them out of `at.hit`. They show the background,
/// dimmed by the share of the light that other objects keep from the catcher. In an image with alpha, camera
/// rays put that share into their coverage instead. Call it after BatchTrace::cover, if the scene uses
/// feature::catcher. With `lit_by_surroundings`, glowing objects and the sky take the place of the ambient
/// term. The rays in `to_page` have come through glass, and do as camera rays do.
void catch_shadows(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place, Interaction& at,
                   bool lit_by_surroundings, Mask to_page);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
