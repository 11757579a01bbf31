#pragma once

#include "formats/json/assets.hpp"

namespace glint {

/// In the order of Environment::bitmaps.
inline constexpr std::array<std::string_view, 6> cube_face_names{"right",  "left",  "top",
                                                                 "bottom", "front", "back"};

Light to_light(const Json& value);

/// The value of `background`.
Environment to_environment(const Json& value, Assets& assets);

}  // namespace glint
