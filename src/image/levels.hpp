#pragma once

#include "image/bitmap.hpp"
#include "image/display.hpp"

// Between the two forms that display levels take.
namespace glint {

/// Rounds the levels of a 16-bit file.
Bitmap with_8_bits(Bitmap bitmap);

/// `raster` has 8 bits.
Bitmap bitmap_of(const Raster& raster);

/// `bitmap` has 8 bits, and must outlive the result. Unless alpha is kept, it is laid over black.
Raster raster_of(const Bitmap& bitmap, bool keep_alpha);

}  // namespace glint
