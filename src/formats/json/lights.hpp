#pragma once

#include "formats/json/assets.hpp"

namespace glint {

Light to_light(const Json& value, const Assets& assets);

/// The value of `background`.
Environment to_environment(const Json& value, Assets& assets);

}  // namespace glint
