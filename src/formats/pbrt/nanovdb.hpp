#pragma once

#include <optional>
#include <string>

#include "media/grid.hpp"

namespace glint::pbrt {

/// The grid of floats that has this name in a NanoVDB file of version 32, if there is one. With `color_of`,
/// it has three channels. `file` is for messages. Throws Error.
std::optional<Grid> read_nanovdb(std::string_view bytes, const std::string& file, std::string_view name,
                                 const std::function<Color(float)>& color_of = {});

}  // namespace glint::pbrt
