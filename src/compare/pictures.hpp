#pragma once

#include <string>

#include "compare/image_pair.hpp"
#include "glint/image.hpp"

// Pictures that show a comparison.
namespace glint {

/// Each pixel's largest difference. Equal pixels are black, and any other runs from blue through red (16
/// levels) and yellow to white (255 or more) on a logarithmic scale. What only one image covers is white.
Image heat_map(const ImagePair& pair);

/// An 8-bit PNG of the levels that `stored` holds, tagged as sRGB whatever its file said, so that a browser
/// shows equal levels alike.
std::string preview_png(const Bitmap& stored);

}  // namespace glint
