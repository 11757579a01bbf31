#pragma once

#include "base/pixel_area.hpp"
#include "image/bitmap.hpp"

// For files that store their pixels otherwise than they are to be seen.
namespace glint {

/// `area` must lie within the bitmap.
Bitmap cropped(const Bitmap& bitmap, const PixelArea& area);

Bitmap mirrored(const Bitmap& bitmap, bool left_to_right, bool top_to_bottom);

/// By a quarter of a turn.
Bitmap turned_anticlockwise(const Bitmap& bitmap);

/// As it is to be seen, for an orientation of Exif or TIFF. All but 2 to 8 leave it alone.
Bitmap oriented(Bitmap stored, int orientation);

}  // namespace glint
