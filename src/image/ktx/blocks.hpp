#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

namespace glint::ktx {

using Texel = std::array<std::uint8_t, 4>;
/// Four rows of four.
using TexelBlock = std::array<Texel, 16>;

/// An image as blocks of 4 x 4 texels, in rows. Those at the far edges may hang over.
struct BlockGrid {
  int width = 0, height = 0;  ///< In texels.

  int columns() const { return (width + 3) / 4; }
  std::size_t count() const { return static_cast<std::size_t>(columns()) * ((height + 3) / 4); }

  /// The RGBA rows of the image, from `block_at(index)`.
  template <typename BlockAt>
  std::vector<std::uint8_t> assemble(const BlockAt& block_at) const {
    std::vector<std::uint8_t> rgba(sizeof(Texel) * width * height);
    std::size_t index = 0;
    for (int y = 0; y < height; y += 4) {
      for (int x = 0; x < width; x += 4) {
        const TexelBlock block = block_at(index++);
        for (int row = 0; row < std::min(4, height - y); ++row) {
          std::memcpy(&rgba[sizeof(Texel) * (static_cast<std::size_t>(y + row) * width + x)], &block[4 * row],
                      sizeof(Texel) * std::min(4, width - x));
        }
      }
    }
    return rgba;
  }
};

/// Widens a number of `bits` bits to `wanted` by repeating them, so that all ones stay all ones.
constexpr unsigned repeat_bits(unsigned value, int bits, int wanted) {
  for (; bits < wanted; bits *= 2) value |= value << bits;
  return value >> (bits - wanted);
}

}  // namespace glint::ktx
