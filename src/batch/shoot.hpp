#pragma once

#include <atomic>
#include <functional>

#include "batch/output_guard.hpp"
#include "batch/shot_loader.hpp"

namespace glint {

struct ShotReport {
  /// `kept` is a part of a collection that an earlier run finished.
  enum class Outcome { rendered, kept, stopped, failed };

  Outcome outcome = Outcome::failed;
  std::string error;
  /// The share of the tiles that came from a checkpoint, and that a new checkpoint holds.
  double resumed = 0, saved = 0;
  int saved_samples = 0;  ///< Under a time limit.
  std::filesystem::path checkpoint;
  int width = 0, height = 0;
  /// Why the picture may not be what was meant.
  std::vector<std::string> hints;
  RenderStatistics statistics;
};

/// All are optional. A batch calls them from several threads.
struct ShotHooks {
  using TileTracer =
      std::function<RayCounts(ShotLoader&, std::span<const int> tiles, Canvas&, const RenderJob&)>;

  /// Once it is true, tracing stops and the finished tiles are saved as a checkpoint.
  const std::atomic<bool>* stop = nullptr;
  /// A shot keeps the result for as long as it has progress that an exit would lose.
  std::function<std::shared_ptr<void>()> delay_exit;
  /// Is told what each scene reads.
  OutputGuard* guard = nullptr;
  /// Called with the share of a shot that was just traced, or that turned out to need no tracing.
  std::function<void(double share, bool traced)> on_progress;
  std::function<void(const Shot&, const SceneDescription&)> on_load;
  std::function<void(const Shot&, const ShotReport&)> on_finish;
  /// Takes the place of TileRenderer::render_tiles.
  TileTracer trace;
  bool wants_hints = false;
};

/// Renders a shot and writes its files. Failures are reported, not thrown.
ShotReport shoot(const Shot& shot, ShotLoader& loader, const ShotHooks& hooks);

/// The error's text, with the scene's name before it unless it has that already.
std::string failure_message(const std::filesystem::path& scene, const std::exception& error);

}  // namespace glint
