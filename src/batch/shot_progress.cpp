#include "batch/shot_progress.hpp"

namespace glint {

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

}  // namespace glint
