#include "render/tile_painter.hpp"

#include <algorithm>

#include "integrators/empty_view.hpp"

namespace glint {
namespace {

/// Whether all samples whose camera ray hits nothing have the same result.
bool has_plain_background(const TraceTask& task) {
  const PreparedScene& scene = task.scene;
  return task.pass == Pass::color && scene.tables.environment.type == Environment::Type::color &&
         task.survey.outlook.media == 0U && !scene.tables.uses(feature::scattering) &&
         !scene.settings.denoise && std::ranges::none_of(scene.tables.lights, &LightRecord::visible);
}

}  // namespace

TilePainter::TilePainter(const TraceTask& task, const std::string& simd, const RenderJob& job, Canvas& canvas)
    : scene_(task.scene),
      job_(job),
      canvas_(canvas),
      film_(task, simd),
      pixels_(std::size_t{tile_side} * tile_side * canvas.channels()),
      sees_nothing_(has_plain_background(task) && job.sums.empty() ? GLINT_KERNEL_FOR(simd, sees_nothing)
                                                                   : nullptr) {}

bool TilePainter::paint(const Tile& tile, TileSums* sums) {
  if (job_.stopped()) return false;
  const std::uint64_t size = static_cast<std::uint64_t>(tile.width) * tile.height;
  const bool empty = last_was_empty_ && sees_nothing_ != nullptr && sees_nothing_(scene_, tile);
  if (empty && background_) {
    canvas_.fill(tile, background_->pixel.data());
    filled_samples_ += background_->samples * size;
    return true;
  }

  const RayCounts before = film_.counts();
  const std::size_t stride = static_cast<std::size_t>(tile.width) * canvas_.channels();
  if (!film_.expose(tile, job_, pixels_.data(), stride, nullptr, sums)) return false;
  canvas_.paint(tile, pixels_.data());
  const RayCounts& after = film_.counts();
  last_was_empty_ = after.camera_hits == before.camera_hits;
  if (empty && after.non_finite == before.non_finite) {
    background_ = {{}, (after.camera - before.camera) / size};
    std::copy_n(pixels_.begin(), canvas_.channels(), background_->pixel.begin());
  }
  return true;
}

RayCounts TilePainter::counts() const {
  RayCounts all = film_.counts();
  all.camera += filled_samples_;
  return all;
}

}  // namespace glint
