#include "render/tile_painter.hpp"

#include <algorithm>

#include "integrators/view/empty_view.hpp"

namespace glint {

TilePainter::TilePainter(const TraceTask& task, const std::string& simd, const RenderJob& job, Canvas& canvas)
    : scene_(task.scene),
      simd_(simd),
      job_(job),
      canvas_(canvas),
      film_(task, simd),
      pixels_(std::size_t{tile_side} * tile_side * canvas.channels()),
      may_fill_(job.sums.empty() && has_plain_background(task)) {}

void TilePainter::paint(const Tile& tile, TileSums* sums) {
  const std::uint64_t size = static_cast<std::uint64_t>(tile.width) * tile.height;
  const bool empty = may_fill_ && last_was_empty_ && sees_nothing(scene_, tile, simd_);
  if (empty && background_) {
    canvas_.fill(tile, background_->pixel.data());
    filled_samples_ += background_->samples * size;
    return;
  }

  const RayCounts before = film_.counts();
  const std::size_t stride = static_cast<std::size_t>(tile.width) * canvas_.channels();
  film_.expose(tile, job_, pixels_.data(), stride, nullptr, sums);
  canvas_.paint(tile, pixels_.data());
  const RayCounts& after = film_.counts();
  last_was_empty_ = after.camera_hits == before.camera_hits;
  if (empty && after.non_finite == before.non_finite) {
    background_ = {{}, (after.camera - before.camera) / size};
    std::copy_n(pixels_.begin(), canvas_.channels(), background_->pixel.begin());
  }
}

RayCounts TilePainter::counts() const {
  RayCounts all = film_.counts();
  all.camera += filled_samples_;
  return all;
}

}  // namespace glint
