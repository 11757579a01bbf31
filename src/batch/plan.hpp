#pragma once

#include <functional>

#include "batch/request.hpp"

namespace glint {

struct BatchPlan {
  /// A scene's frames are neighbours.
  std::vector<Shot> shots;
  /// Left out because their files exist.
  std::size_t skipped = 0;
};

/// Gives the frames of a scene, when the request does not name them.
using FrameLookup = std::function<FrameRange(const std::filesystem::path& scene)>;

/// Lists this shard's shots, and creates their folders. Throws Error if two shots of any shard would share a
/// file, or a file cannot be written.
BatchPlan plan_batch(const BatchRequest& request, const FrameLookup& frames_of);

}  // namespace glint
