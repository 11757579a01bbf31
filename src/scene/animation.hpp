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

/// `scene` when this share of its exposure has passed.
SceneDescription pose_within_exposure(const SceneDescription& scene, double share);

/// Those that skins and morph targets move, and that need a new tree in every pose.
std::size_t deformed_triangles(const SceneDescription& scene);

}  // namespace glint
