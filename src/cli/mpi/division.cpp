#include "cli/mpi/division.hpp"

#include <algorithm>
#include <mutex>
#include <set>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/version.hpp"
#include "cli/mpi/orders.hpp"

namespace glint::mpi {
namespace {

/// The shots that no rank has taken, and the sum of the results. Threads may share it.
class ShotQueue {
 public:
  explicit ShotQueue(const std::vector<Shot>& shots) : shots_(shots) {}

  /// Null when none is left.
  const Shot* take() {
    const std::lock_guard lock(mutex_);
    for (; next_ < shots_.size() && unloadable_.contains(shots_[next_].scene); ++next_) ++sum_.failed;
    return next_ < shots_.size() ? &shots_[next_++] : nullptr;
  }

  void record(const Shot& shot, const RenderStatistics& statistics, bool loaded) {
    const std::lock_guard lock(mutex_);
    sum_ += statistics;
    if (!loaded) unloadable_.insert(shot.scene);
  }

  const RenderStatistics& sum() const { return sum_; }

 private:
  const std::vector<Shot>& shots_;
  std::mutex mutex_;
  std::size_t next_ = 0;
  std::set<std::filesystem::path> unloadable_;
  RenderStatistics sum_;
};

/// The tiles that no rank has taken. Threads may share it.
class TileQueue {
 public:
  TileQueue(std::span<const int> tiles, int ranks) : tiles_(tiles), ranks_(ranks) {}

  /// Runs start long, to need few messages, and shrink towards the end, so that all ranks finish together.
  std::vector<int> take(std::size_t threads) {
    const std::lock_guard lock(mutex_);
    const std::size_t fair_share = std::clamp(tiles_.size() / ranks_ / 4, threads, 16 * threads);
    const std::span<const int> run = tiles_.first(std::min(fair_share, tiles_.size()));
    tiles_ = tiles_.subspan(run.size());
    return {run.begin(), run.end()};
  }

 private:
  std::mutex mutex_;
  std::span<const int> tiles_;
  std::size_t ranks_;
};

/// Traces one shot with all ranks.
class SharedShot {
 public:
  /// The helpers load and build while rank 0 does.
  SharedShot(const Shot& shot, ShotLoader& loader, Crew& crew) : crew_(crew), threads_(crew.ranks()) {
    for (int rank = 1; rank < crew.ranks(); ++rank) {
      const auto on_prepared = [this, &loader, rank](Unpacker& result) {
        if (const std::string theirs = result.get<std::string>(); theirs != version()) {
          fail("it runs glint {}, and rank 0 runs {}", theirs, version());
        }
        const std::string difference = loader.fingerprint().difference_from(result);
        if (!difference.empty()) fail("its scene is not that of rank 0: {}", difference);
        threads_[rank] = result.get<int>();
      };
      crew.assign(rank, {shot_order(Order::prepare, shot), on_prepared});
    }
  }

  RayCounts trace(ShotLoader& loader, std::span<const int> tiles, Canvas& canvas, const RenderJob& job) {
    const TileRenderer& renderer = loader.renderer();
    TileQueue queue(tiles, crew_.ranks());
    RayCounts own_rays, helpers_rays;
    const auto on_traced = [&](Unpacker& result) {
      helpers_rays += result.get<RayCounts>();
      // Only rank 0 turns light into levels.
      for (const int tile : get_tiles(result, canvas, renderer, !canvas.holds_levels())) job.on_tile(tile);
    };
    const auto next_task = [&](int rank) -> std::optional<Crew::Task> {
      const std::vector<int> run = queue.take(threads_[rank]);
      if (run.empty()) return std::nullopt;
      return Crew::Task{Packer().put(Order::trace).put(job.pass).put(run).bytes(), on_traced};
    };
    crew_.work_together(next_task, [&] {
      while (!crew_.stop()) {
        const std::vector<int> run = queue.take(available_threads());
        if (run.empty()) break;
        own_rays += renderer.render_tiles(run, canvas, job);
      }
    });
    return own_rays += helpers_rays;
  }

 private:
  Crew& crew_;
  std::vector<int> threads_;
};

}  // namespace

RenderStatistics divide_by_shots(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks,
                                 Crew& crew) {
  ShotQueue queue(plan.shots);
  const auto next_task = [&](int /*rank*/) -> std::optional<Crew::Task> {
    const Shot* shot = queue.take();
    if (shot == nullptr) return std::nullopt;
    const auto on_shot = [&, shot](Unpacker& result) {
      const auto statistics = result.get<RenderStatistics>();
      queue.record(*shot, statistics, result.get<bool>());
      if (hooks.on_progress) hooks.on_progress(1, true);
    };
    return Crew::Task{shot_order(Order::shoot, *shot), on_shot};
  };
  crew.work_together(next_task, [&] {
    while (!crew.stop()) {
      const Shot* shot = queue.take();
      if (shot == nullptr) break;
      const RenderStatistics statistics = shoot(*shot, loader, hooks).statistics;
      queue.record(*shot, statistics, !loader.load_failed());
    }
  });
  return queue.sum();
}

RenderStatistics divide_by_tiles(const BatchPlan& plan, ShotLoader& loader, const ShotHooks& hooks,
                                 Crew& crew) {
  ShotQueue queue(plan.shots);
  for (const Shot* shot = queue.take(); shot != nullptr && !crew.stop(); shot = queue.take()) {
    SharedShot shared(*shot, loader, crew);
    ShotHooks shared_hooks = hooks;
    shared_hooks.trace = std::bind_front(&SharedShot::trace, &shared);
    const RenderStatistics statistics = shoot(*shot, loader, shared_hooks).statistics;
    queue.record(*shot, statistics, !loader.load_failed());
    // If rank 0 could not load the scene, the helpers' answers would only repeat its error.
    if (!crew.stop()) crew.forget_tasks();
  }
  return queue.sum();
}

}  // namespace glint::mpi
