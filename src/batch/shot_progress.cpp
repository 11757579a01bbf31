#include "batch/shot_progress.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "batch/bytes.hpp"

namespace glint {
namespace {

/// By the golden ratio, which falls into no rows or columns.
std::vector<int> scattered_sample(const std::vector<int>& tiles) {
  const double share = std::max(1.0 / 8, 32 / (static_cast<double>(tiles.size()) + 1e-9));
  std::vector<int> sample;
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    if (std::fmod(static_cast<double>(i) * std::numbers::phi, 1.0) <= share) sample.push_back(tiles[i]);
  }
  return sample;
}

}  // namespace

Layer::Layer(Pass wanted_pass, Canvas blank, const PixelArea& wanted_area, const TileRenderer& renderer)
    : pass(wanted_pass), canvas(std::move(blank)), area(wanted_area), finished(renderer.tile_count()) {
  const PixelArea needed = renderer.area_behind(area, pass);
  for (int index = 0; index < renderer.tile_count(); ++index) {
    if (!needed.within(renderer.tile(index)).empty()) tiles.push_back(index);
  }
}

std::vector<int> Layer::tiles_marked(bool mark) const {
  std::vector<int> marked;
  for (const int tile : tiles) {
    if (finished[tile] == mark) marked.push_back(tile);
  }
  return marked;
}

double ShotProgress::share_finished() const {
  std::size_t finished = 0, all = 0;
  for (const Layer& layer : layers) {
    finished += layer.finished_tiles().size();
    all += layer.tiles.size();
  }
  return static_cast<double>(finished) / static_cast<double>(all);
}

std::size_t ShotProgress::most_bytes(const TileRenderer& renderer) const {
  std::size_t bytes = 0;
  for (const Layer& layer : layers) {
    for (const int index : layer.tiles) {
      const Tile tile = renderer.tile(index);
      bytes += sizeof index + layer.canvas.pixel_bytes() * tile.width * tile.height;
    }
    for (const TileSums& sums : layer.sums) bytes += sizeof(std::uint64_t) + sums.size();
  }
  return bytes;
}

bool ShotProgress::passes_spot_check(const TileRenderer& renderer, const std::atomic<bool>* stop) {
  for (Layer& layer : layers) {
    RenderJob job{.pass = layer.pass, .stop = stop};
    if (layer.sums.empty()) {
      const std::vector<int> sample = scattered_sample(layer.finished_tiles());
      const auto pixels = [&] {
        Packer packer;
        return put_tiles(packer, sample, layer.canvas, renderer).take();
      };
      const std::string saved = pixels();
      renderer.render_tiles(sample, layer.canvas, job);
      if (pixels() != saved) return false;
      continue;
    }
    // A tile has the samples of the last whole round, or of the one that was broken off.
    std::vector<int> sample = scattered_sample(layer.tiles);
    std::vector<TileSums> fresh(layer.sums.size());
    job.sums = fresh;
    for (const int count : {samples, samples_begun}) {
      job.most_samples = count;
      renderer.render_tiles(sample, layer.canvas, job);
      std::erase_if(sample, [&](int tile) { return is_same_sums(fresh[tile], layer.sums[tile]); });
    }
    if (!sample.empty()) return false;
  }
  return stop == nullptr || !*stop;
}

void ShotProgress::start_afresh() {
  for (Layer& layer : layers) {
    for (std::atomic<bool>& finished : layer.finished) finished = false;
    for (TileSums& sums : layer.sums) sums.clear();
  }
  dropped_rays = 0;
  samples = samples_begun = 0;
}

}  // namespace glint
