#pragma once

#include "batch/request.hpp"
#include "scene/settings.hpp"

namespace glint {

/// Throws Error if the shot's pixels cannot fit into the container, which would grant any memory at first
/// and then kill the process without a word. `level_bytes` is the size of a pixel of the colour pass if that
/// is kept as levels, and else 0.
void require_memory(const BatchRequest& request, const Shot& shot, const RenderSettings& settings,
                    std::size_t level_bytes);

}  // namespace glint
