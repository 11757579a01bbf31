#pragma once

#include "scene/keyframes.hpp"

// Models that play their own animation.
namespace glint {

/// Poses the actors' objects. One that is hidden, or shrunk to nothing, gets an empty mesh, so that the
/// others keep their numbers. Throws Error.
void move_actors(const Animation& animation, double frame, std::vector<Object>& objects);

/// Poses the camera that an actor carries, and those of its lights that the scene has. Throws Error.
void carry_camera_and_lights(const Animation& animation, double frame, SceneDescription& scene);

/// Objects that reach as far as the actors do in any frame, for framing. Their meshes may have no triangles.
std::vector<Object> actors_sweep(const Animation& animation);

}  // namespace glint
