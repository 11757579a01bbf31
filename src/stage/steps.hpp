#pragma once

#include "stage/draft.hpp"

// The steps of stage(), in their order.
namespace glint {

/// Hides, paints, cuts and moves the parts as the settings say.
void arrange_parts(Draft& draft, const Warn& warn);

/// Lays the settings over the draft's camera, and returns the shape that it asks of the image. An automatic
/// camera is aimed, but not yet placed.
std::optional<double> set_up_camera(Draft& draft, const Warn& warn);

/// They are in pixels, so this comes once the image has its size.
void apply_intrinsics(Draft& draft);

/// Gives the scene its lights and its background. The studio's lamps depend on the camera, so this comes
/// after framing. Returns whether the scene is in the studio.
bool light_scene(Draft& draft, bool photo);

/// Adds the paper, the floor and the finish of a product shot. `has_studio_backdrop` says whether glint has
/// chosen the environment.
void dress_scene(Draft& draft, bool photo, bool floor, bool has_studio_backdrop, const Warn& warn);

/// What stage() would make that scene of again. Its parts are arranged already.
Draft draft_of(const SceneDescription& staged);

/// Leaves nothing of the camera that the draft's file or settings gave it.
void forget_camera(Draft& draft);

}  // namespace glint
