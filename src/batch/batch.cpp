#include "batch/batch.hpp"

#include <algorithm>

#include "batch/side_by_side.hpp"

namespace glint {
namespace {

std::vector<std::span<const Shot>> shots_by_scene(std::span<const Shot> shots) {
  std::vector<std::span<const Shot>> runs;
  while (!shots.empty()) {
    const auto end =
        std::ranges::find_if(shots, [&](const Shot& shot) { return shot.scene != shots[0].scene; });
    runs.emplace_back(shots.begin(), end);
    shots = {end, shots.end()};
  }
  return runs;
}

RenderStatistics render_scene_shots(std::span<const Shot> shots, ShotLoader& loader, const ShotHooks& hooks) {
  RenderStatistics sum;
  for (std::size_t i = 0; i < shots.size() && (hooks.stop == nullptr || !*hooks.stop); ++i) {
    sum += shoot(shots[i], loader, hooks).statistics;
    if (!loader.load_failed()) continue;
    sum.failed += shots.size() - i - 1;
    if (hooks.on_progress) hooks.on_progress(static_cast<double>(shots.size() - i), false);
    break;
  }
  return sum;
}

}  // namespace

RenderStatistics render_batch(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks) {
  const std::vector<std::span<const Shot>> scenes = shots_by_scene(plan.shots);
  std::vector<RenderStatistics> results(scenes.size());
  const auto render_scene = [&](std::size_t scene, std::size_t lane) {
    ShotLoader spare(loader.request());
    results[scene] = render_scene_shots(scenes[scene], lane == 0 ? loader : spare, hooks);
  };
  if (loader.request().time_limit > 0) {
    // Each image gets all threads for its time.
    for (std::size_t scene = 0; scene < scenes.size(); ++scene) render_scene(scene, 0);
  } else {
    run_side_by_side(scenes.size(), render_scene);
  }
  RenderStatistics sum;
  for (const RenderStatistics& result : results) sum += result;
  return sum;
}

}  // namespace glint
