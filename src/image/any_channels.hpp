#pragma once

#include "glint/image.hpp"

namespace glint {

/// All zeros. It holds what a picture is made from, and only one of 3 or 4 channels may be written to a file.
Image image_of_any_channels(int width, int height, int channels);

}  // namespace glint
