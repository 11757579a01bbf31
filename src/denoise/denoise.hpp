#pragma once

#include <string>

#include "base/pixel_area.hpp"
#include "denoise/recipes.hpp"
#include "film/stored_negative.hpp"

namespace glint {

/// The part of a negative of this size that the denoised pixels of `wanted` depend on.
PixelArea denoiser_input(const PixelArea& wanted, int width, int height);

/// What denoising holds for a part of this size, besides the negative and the picture.
std::size_t denoiser_bytes(int width, int height, Pace pace);

struct DenoiseOptions {
  std::string simd;
  Pace pace = Pace::thorough;
  bool alpha = false;
  /// Whether the lens or the shutter blurs, so that even the albedo and what is seen directly are noisy.
  bool blurred_view = false;
  bool clear_glass = false;  ///< As for a Film.
};

/// A picture of the negative's size, in which `wanted` is just as if all of it had been denoised.
Image denoise(const StoredNegative& negative, const PixelArea& wanted, const DenoiseOptions& options);

}  // namespace glint
