#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/pixel_area.hpp"
#include "denoise/steps.hpp"
#include "film/stored_negative.hpp"

namespace glint {

/// One layer's part of a pixel.
struct LayerPixel {
  Estimate light;
  /// What is known to multiply the light. It is divided out, so the filter cannot blur it.
  Color factor = Color::all(1);
  float trust = 1;
  Color tint;  ///< From 0 to 1. Pixels of another tint do not mix.
};

/// Filters layers of a part of a negative, one after the other. All steps go down the image together, each a
/// little behind the one before, so they keep only a band of rows.
class LayerFilter {
 public:
  /// How far apart two pixels may be for one to affect the other, over up to six layers.
  static constexpr int reach = 267;

  /// Rows and their pixels are counted from the area's corner. Any thread may call these.
  using Source = std::function<void(int y, std::span<LayerPixel> row)>;
  /// The light is without its factor.
  using Sink = std::function<void(int y, std::span<const Color> light)>;

  /// For recipes whose levels are no wider than those of `widest`.
  LayerFilter(const StoredNegative& negative, const PixelArea& area, std::string simd, const Recipe& widest);

  void run(const Source& source, const Recipe& recipe, const Sink& sink);

  /// What it holds.
  static std::size_t bytes_for(int width, int height, const Recipe& widest);

 private:
  /// Fills a row from those up to `lag` to either side, of the step before.
  struct Step {
    int lag;
    std::function<void(int)> fill_row;
  };

  void load(const Source& source, int y);
  void find_slopes(int y);
  void guess_variance(int y);
  void remember_light(const Planes& signal, int y);
  void go_down(std::span<const Step> steps) const;

  StoredNegative negative_;
  PixelArea area_;
  std::string simd_;
  int band_;  ///< The rows that a step fills at a time.
  Planes guides_;
  /// As loaded, without its fireflies, and then for each level steadied, smoothed and restored.
  std::vector<Planes> signals_;
  /// Becomes guide_channel::earlier_light for the next layer. Only for Fit::all.
  std::optional<Planes> remembered_;
};

}  // namespace glint
