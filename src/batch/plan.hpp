#pragma once

#include <functional>

#include "batch/collection.hpp"

namespace glint {

struct BatchPlan {
  /// A scene's frames are neighbours.
  std::vector<Shot> shots;
  /// To be assembled once their shots are rendered.
  std::vector<Collection> collections;
  /// Left out because their files exist.
  std::size_t skipped = 0;
};

/// Gives the frames of a scene, when the request does not name them.
using FrameLookup = std::function<FrameRange(const std::filesystem::path& scene)>;

/// The frame's number replaces the last run of # in a pattern, or else goes before the extension.
std::filesystem::path numbered_file(std::filesystem::path file, int frame, bool may_be_pattern = false);

/// Appends `still`, or its numbered frames if the request is for frames. Throws Error for too many.
void add_shots(const BatchRequest& request, const Shot& still, bool may_be_pattern,
               const FrameLookup& frames_of, std::vector<Shot>& shots);

/// Lists this shard's shots, and creates their folders, but for those of parts. Throws Error if two shots of
/// any shard would share a file, or a file cannot be written.
BatchPlan plan_batch(const BatchRequest& request, const FrameLookup& frames_of);

}  // namespace glint
