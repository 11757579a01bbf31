#pragma once

#include <atomic>
#include <functional>

#include "base/stopwatch.hpp"
#include "batch/shot_loader.hpp"
#include "batch/shot_progress.hpp"

namespace glint {

/// Adds samples to all pixels of a shot, round by round, until its time limit is up. The images are then
/// those of a plain render with `progress.samples`.
struct Refinement {
  const Shot& shot;
  ShotLoader& loader;  ///< Set to the shot.
  /// Its layers have sums, and may come from a checkpoint.
  ShotProgress& progress;
  const Stopwatch& clock;  ///< Started with the shot.
  /// What it took to prepare the shot, less loading.
  double build_seconds = 0;
  const std::atomic<bool>* stop = nullptr;
  /// Called between rounds, when a checkpoint is due.
  std::function<void()> save;
  /// Called from any thread, as tiles are finished.
  std::function<void()> on_tile;

  RayCounts rays;

  /// Returns false if it was stopped. It may set the loader anew, which ends the loader's earlier renderer.
  bool run();

 private:
  bool stopped() const { return stop != nullptr && *stop; }
  double seconds_left() const { return loader.request().time_limit - clock.seconds(); }
  /// Whether it brought all pixels to `samples` before the clock showed `deadline`.
  bool trace_round(int samples, double deadline);
  bool start_again_with(int samples);
};

}  // namespace glint
