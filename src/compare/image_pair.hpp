#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/pixel_area.hpp"
#include "image/bitmap.hpp"

namespace glint {

/// How two pixels differ, in levels of 1/255. Infinite if only one has a NaN or an infinity.
struct PixelDifference {
  double largest;  ///< Over the channels.
  double squared;  ///< Summed over the channels.
};

/// An image and its reference on one scale. If just one of them holds linear light, it is encoded as sRGB and
/// rounded to the other's depth. Pixels that are fully clear in both lose their colour.
class ImagePair {
 public:
  static constexpr int image = 0, reference = 1;

  ImagePair(Bitmap image_bitmap, Bitmap reference_bitmap);

  /// Makes these parts black in both, and stops counting them. Call it once.
  void ignore(std::span<const PixelArea> areas);
  std::int64_t ignored_pixels() const { return ignored_pixels_; }

  int width(int side = image) const { return sides_[side].width; }
  int height(int side = image) const { return sides_[side].height; }
  bool same_size() const { return width(image) == width(reference) && height(image) == height(reference); }
  /// Whether values are linear light, and not display-encoded.
  bool linear() const { return sides_[image].linear; }
  bool premultiplied(int side) const { return sides_[side].premultiplied; }
  /// Whether any pixel of either is not opaque.
  bool translucent() const { return translucent_; }

  /// A quick test that may miss equal areas, and never calls different ones equal. The sizes must match.
  bool known_equal(const PixelArea& area) const;
  /// Writes `count` RGBA pixels from (x, y) on, with white as 1.
  void read_pixels(int side, int x, int y, int count, float* rgba) const;
  /// For the pixels of row y that both have.
  void differences(int y, std::vector<PixelDifference>& row) const;

 private:
  template <typename Body>
  void with_pixels(int side, int x, int y, const Body& body) const;

  /// Display-encoded `floats` hold whole numbers up to 65535, so that differences are exact.
  std::array<Bitmap, 2> sides_;
  bool translucent_;
  std::int64_t ignored_pixels_ = 0;
};

}  // namespace glint
