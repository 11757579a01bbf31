#pragma once

#include <functional>
#include <string>

#include "base/pixel_area.hpp"
#include "denoise/steps.hpp"
#include "film/negative.hpp"

namespace glint {

/// One layer's part of a pixel.
struct LayerPixel {
  Estimate light;
  /// What is known to multiply the light. It is divided out, so the filter cannot blur it.
  Color factor = Color::all(1);
  float trust = 1;
  Color tint;  ///< From 0 to 1. Pixels of another tint do not mix.
};

/// Filters layers of a part of a negative, one after the other.
class LayerFilter {
 public:
  /// How far apart two pixels may be for one to affect the other, over up to six layers.
  static constexpr int reach = 267;
  /// The floats that it holds for each pixel.
  static constexpr int channels = guide_channel::count + 3 * signal_channel::count + 1;

  LayerFilter(const Image& negative, const PixelArea& area, std::string simd);

  /// Filters what `layer_of` takes from each pixel, at the recipe's first `levels` levels.
  void run(const std::function<LayerPixel(const NegativePixel&)>& layer_of, const Recipe& recipe,
           std::size_t levels = level_strides.size());

  /// The last layer's filtered light, without its factor. The place is counted from the area's corner.
  Color result(int x, int y) const {
    using namespace signal_channel;
    return {signal_.row(y, red)[x], signal_.row(y, green)[x], signal_.row(y, blue)[x]};
  }

 private:
  /// Returns whether there is any noise.
  bool load(const std::function<LayerPixel(const NegativePixel&)>& layer_of);
  void find_slopes(int y);
  void guess_variance(int y);
  void remember_light();

  const Image& negative_;
  PixelArea area_;
  std::string simd_;
  Planes guides_, signal_, steadied_, smoothed_;
  /// Becomes guide_channel::earlier_light for the next layer.
  Planes remembered_;
};

}  // namespace glint
