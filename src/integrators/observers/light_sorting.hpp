#pragma once

#include "integrators/rays/interaction.hpp"

// How integrators tell the denoiser which way light has come. Call these only if the batch has `parts`. They
// change no colour, and light that they are not told of counts as glossy. All colours are already weighted.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The mirrors, polished metals and clear glasses, in which the guides describe what is seen.
Mask shows_an_image(const MaterialLanes& material);

/// A path's light at one vertex: what its ray `found` by itself, and what shadow rays brought to the
/// `diffuse` and the `glossy` term.
void sort_path_light(const BatchTrace& trace, const RayPacket& packet, int depth, const Rgb& found,
                     const Rgb& diffuse, const Rgb& glossy);

/// Call after sort_path_light, for the paths that go on. In the lanes of `spread`, `diffuse` is the diffuse
/// term's part of the bounce's `weight`.
void sort_path_bounce(const BatchTrace& trace, const RayPacket& packet, const Interaction& at, Mask spread,
                      Mask passing, const Rgb& diffuse, const Rgb& weight);

/// The same for a ray of Whitted's tree.
void sort_tree_light(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                     const Rgb& found, const Rgb& diffuse, const Rgb& ambient);
void sort_tree_branch(const BatchTrace& trace, const RayPacket& packet, const TreePlace& place,
                      const Interaction& at);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
