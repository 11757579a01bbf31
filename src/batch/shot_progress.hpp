#pragma once

#include <atomic>
#include <vector>

#include "base/pixel_area.hpp"
#include "render/renderer.hpp"

namespace glint {

/// The image of one pass, as far as it is rendered.
struct Layer {
  Pass pass;
  Canvas canvas;
  /// What is wanted of the image, and the tiles that it is made from.
  PixelArea area;
  std::vector<int> tiles;
  /// For each tile of the image. A finished tile's pixels may be read while others are traced.
  std::vector<std::atomic<bool>> finished;
  /// Under a time limit, these take the place of `finished`.
  std::vector<TileSums> sums;

  Layer(Pass wanted_pass, Canvas blank, const PixelArea& wanted_area, const TileRenderer& renderer);

  std::vector<int> finished_tiles() const { return tiles_marked(true); }
  std::vector<int> missing_tiles() const { return tiles_marked(false); }

 private:
  std::vector<int> tiles_marked(bool mark) const;
};

struct ShotProgress {
  std::vector<Layer> layers;
  std::uint64_t dropped_rays = 0;
  /// Under a time limit: the samples that every pixel has, and that some may have.
  int samples = 0, samples_begun = 0;

  /// From 0 to exactly 1.
  double share_finished() const;
  /// Of all tiles' pixels and sums.
  std::size_t most_bytes(const TileRenderer& renderer) const;

  /// Renders an eighth of the saved tiles again, and at least 32, and says whether they come out the same.
  bool passes_spot_check(const TileRenderer& renderer, const std::atomic<bool>* stop);
  void start_afresh();
};

}  // namespace glint
