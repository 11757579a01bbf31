#pragma once

#include "formats/json/assets.hpp"

namespace glint {

/// Adds the image that it projects, if any, to `textures`.
Light to_light(const Json& value, Assets& assets, std::vector<Texture>& textures);

/// The value of `background`.
Environment to_environment(const Json& value, Assets& assets);

}  // namespace glint
