#pragma once

#include "scene/listed_camera.hpp"
#include "stage/draft.hpp"

namespace glint {

/// The finished scene at its first frame: its settings applied, and framed, lit and dressed where the draft
/// leaves that open. Throws Error.
SceneDescription stage(Draft draft, const Warn& warn);

/// A scene from stage(), with further settings of `camera` and `render`, and the same meshes and bitmaps.
/// With `new_camera`, nothing of its own camera remains. Throws Error.
SceneDescription restage(const SceneDescription& staged, const Settings& settings, bool new_camera);

/// A scene from stage() with just this of its parts, which is framed anew. Throws Error.
SceneDescription part_alone(const SceneDescription& staged, const PartNode& part);

/// One of `count` cameras that are spread evenly over the hemisphere above the objects. All are as far from
/// their centre, and just see the ball around their box. Throws Error.
ListedCamera orbit_camera(const SceneDescription& scene, int index, int count);

/// `rest` with the frames 1 to `count`, over which the camera circles the subject once. Studio lights go
/// with the camera, and an automatic camera steps back until the subject fits from every side.
SceneDescription turntable(const SceneDescription& rest, int count);

}  // namespace glint
