#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>

#include "base/pixel_area.hpp"
#include "glint/image.hpp"
#include "image/bitmap.hpp"

namespace glint {

/// Linear renders of one scene, each from a seed of its own.
using SeedRenders = std::array<Image, 5>;

/// Where `reference` differs from the renders by more than noise explains; nothing if it does not. It must
/// have their size, and may be more noisy or less. `display` is how it was encoded.
std::optional<std::string> difference_beyond_noise(const SeedRenders& renders, const Bitmap& reference,
                                                   const Display& display,
                                                   std::span<const PixelArea> ignored = {});

}  // namespace glint
