#pragma once

#include "image/bitmap.hpp"

namespace glint {

/// For run_isolated: the colours that the ICC profile gives the pixels, in sRGB. Has no pixels if the
/// profile is damaged, or is not for RGB or grey. It exists only if Little CMS was found.
Bitmap converted_by_profile(std::string_view profile, const Bitmap& stored);

}  // namespace glint
