#pragma once

#include "compare/noise.hpp"
#include "compare/stored_light.hpp"

namespace glint {

/// Sums over some pixels, for one channel of a reference and of the renders that it is held to.
struct NoiseCell {
  float pixels = 0;
  float light = 0;   ///< The renders' mean.
  float stored = 0;  ///< The reference.
  /// What a reference would hold, as rounding and clipping depend on its noise: if it were as noisy as the
  /// renders, noisy enough to dither its levels, or smooth.
  std::array<float, 3> expected{};
  /// Each render as it would be stored.
  std::array<float, std::tuple_size_v<SeedRenders>> seeds{};
  /// The variance of `stored` less `expected`, judged by how that differs from pixel to pixel.
  float roughness = 0;
  /// A white for each pixel that is clipped in the reference, less as much for the renders.
  float clipped = 0;

  void add(const NoiseCell& other);
  /// Of one more render's sum from the mean of these.
  double variance_between_seeds() const;
};

/// An image in square cells.
class CellGrid {
 public:
  /// A cell a pixel. Those that are `left_out` stay empty.
  CellGrid(const SeedRenders& renders, const StoredLight& reference, int channel,
           const std::vector<bool>& left_out);

  int columns() const { return (width_ + side_ - 1) / side_; }
  int rows() const { return (height_ + side_ - 1) / side_; }
  int cell_side() const { return side_; }
  /// These take an area of cells, which may reach beyond the image.
  NoiseCell sum(const PixelArea& cells) const;
  PixelArea pixels_of(const PixelArea& cells) const;

  /// With cells of twice the side.
  CellGrid coarser() const;
  /// Keeps the pixels that the renders agree to be brighter than their neighbours, and negates those that are
  /// darker. A change to a fine pattern then adds up, where it would cancel.
  CellGrid signed_by_detail() const;

 private:
  CellGrid(int width, int height, int side);

  NoiseCell& at(int x, int y) { return cells_[static_cast<std::size_t>(y) * columns() + x]; }
  const NoiseCell& at(int x, int y) const { return cells_[static_cast<std::size_t>(y) * columns() + x]; }
  /// To the left, right, top and bottom. At an edge of the image, the opposite one stands in.
  std::array<const NoiseCell*, 4> neighbours(int x, int y) const;

  int width_, height_, side_;
  std::vector<NoiseCell> cells_;
};

}  // namespace glint
