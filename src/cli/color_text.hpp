#pragma once

#include <string>

namespace glint::cli {

/// A colour as it is typed: a name, #rrggbb or #rgb in sRGB, or one or three linear numbers up to 1. Returns
/// it as a value of a scene. Throws Error.
std::string color_to_json(const std::string& text);

/// The same, with numbers of any size, or else the name of a panorama.
std::string background_to_json(const std::string& text);

}  // namespace glint::cli
