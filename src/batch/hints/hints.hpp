#pragma once

#include <string>
#include <vector>

#include "render/renderer.hpp"

namespace glint {

/// The likely causes and cures of a picture that shows nothing or nothing lit, and of values that look like
/// slips. `rays` are those of its render. A good picture costs a few more.
std::vector<std::string> find_hints(const SceneDescription& scene, const TileRenderer& renderer,
                                    const RayCounts& rays);

}  // namespace glint
