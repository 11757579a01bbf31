#pragma once

#include "batch/collection.hpp"
#include "batch/lookahead.hpp"

namespace glint {

struct BatchPlan {
  /// A scene's frames are neighbours.
  std::vector<Shot> shots;
  /// Those, and the ones that are skipped, each with the name of its picture.
  std::vector<Shot> pictures;
  /// To be assembled once their shots are rendered.
  std::vector<Collection> collections;
  /// Left out because their files exist, or are unchanged.
  std::size_t skipped = 0;
};

/// The frame's number replaces the last run of # in a pattern, or else goes before the extension.
std::filesystem::path numbered_file(std::filesystem::path file, int frame, bool may_be_pattern = false);

/// Appends `still`, or its numbered frames if the request is for frames. Throws Error for too many.
void add_shots(const BatchRequest& request, const Shot& still, bool may_be_pattern, Lookahead& lookahead,
               std::vector<Shot>& shots);

/// Lists this shard's shots, and creates their folders, but for those of parts. Throws Error if two shots of
/// any shard would share a file, or the guard refuses one.
BatchPlan plan_batch(ShotLoader& loader, OutputGuard& guard);

}  // namespace glint
