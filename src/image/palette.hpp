#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "image/bitmap.hpp"

// Few colours for many, as GIF needs. Bitmaps have 8 bits, and a pixel with less than half of its alpha is
// clear.
namespace glint {

using Levels = std::array<int, 3>;
using Palette = std::vector<Levels>;

/// One index is left for clear pixels.
inline constexpr int clear_index = 255;

/// Counts the colours of some images.
class ColorCensus {
 public:
  struct Entry {
    std::uint32_t color;  ///< 0xrrggbb.
    std::uint64_t count;
  };

  void add(const Bitmap& bitmap);
  /// Up to 255 colours that stand for all. If there are no more than that, they are exact, and so is any
  /// that covers a large area.
  Palette palette() const;

 private:
  std::vector<Entry> entries_;  ///< Sorted by colour.
};

/// Dithers with a fixed pattern, so a pixel that keeps its colour from frame to frame keeps its index.
std::vector<std::uint8_t> palette_indices(const Bitmap& bitmap, const Palette& palette);

}  // namespace glint
