#pragma once

#include "film/negative.hpp"
#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The mirrors, polished metals and clear glasses, in which the guides describe what is seen.
Mask shows_an_image(const MaterialLanes& material);

/// Fills in the guides among the batch's negative_channels, and clears its colours. With `as_paths`, surfaces
/// are those that paths meet: they conserve energy, and blended ones are there by chance.
void trace_guides(const BatchTrace& trace, bool as_paths);
/// The same for one camera packet of paths, from what it has met. Not in a scene with media.
void trace_guides(const BatchTrace& trace, const RayPacket& packet, const Interaction& at);

/// Whether the guides of paths put the background into the `seen` light, as volumes leave it.
bool guides_see_background(const PreparedScene& scene);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
