#pragma once

#include "batch/lookahead.hpp"

// The several stills that one scene may give: for each variant, camera, part, view and pose.
namespace glint {

/// Loads ahead those of the scenes that must say themselves which stills they have, or how large they are.
void expect_variations_of(const BatchRequest& request, const std::vector<SceneFile>& scenes,
                          Lookahead& lookahead);

/// Each has its label, and is named like "out.red.front.png".
std::vector<Shot> stills_of(const BatchRequest& request, const std::filesystem::path& scene,
                            const std::filesystem::path& output, const Lookahead& lookahead);

}  // namespace glint
