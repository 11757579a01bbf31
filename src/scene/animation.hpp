#pragma once

#include <optional>

#include "scene/scene.hpp"

namespace glint {

/// Both ends are included.
struct FrameRange {
  int first = 1;
  int last = 1;
};

/// The scene's `frames`, else the span of its keyframes. Nothing for a still.
std::optional<FrameRange> frame_range(const SceneDescription& scene);

/// The scene at `frame`, with the same meshes and bitmaps. `rest` comes from load or turntable, which give
/// the first frame. Beyond their keyframes things stand still. Throws Error if a transform collapses.
SceneDescription pose(const SceneDescription& rest, double frame);

/// Whether the shutter stays open in a scene that is animated.
bool has_motion_blur(const SceneDescription& scene);

/// Only the camera and environment of a scene with motion blur at `frame`, and its lights if they are wanted.
SceneDescription view_at(const SceneDescription& scene, double frame, bool with_lights);

}  // namespace glint
