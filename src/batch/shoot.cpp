#include "batch/shoot.hpp"

#include "base/fail.hpp"
#include "base/stopwatch.hpp"
#include "batch/checkpoint.hpp"
#include "batch/dropped_rays.hpp"
#include "batch/passes.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

class Shooting {
 public:
  Shooting(const Shot& shot, ShotLoader& loader, const ShotHooks& hooks, ShotReport& report)
      : shot_(shot), loader_(loader), hooks_(hooks), report_(report) {}

  void run() {
    loader_.set(shot_);
    const std::vector<Pass> passes = with_color_pass(loader_.request().extra_passes);
    for (const Pass pass : passes) require_not_a_source(pass_file(shot_.output, pass));
    const RenderSettings& settings = loader_.scene().settings;
    report_.width = settings.width;
    report_.height = settings.height;
    report_.samples = settings.samples;

    const Renderer& renderer = loader_.renderer();
    const Stopwatch clock;
    ShotProgress progress(passes, renderer);
    report_.statistics.seconds.render = clock.seconds();
    resume_if_asked(progress);
    const auto trace_and_write = [&] {
      for (Layer& layer : progress.layers) trace(layer, 1.0 / static_cast<double>(passes.size()));
      progress.dropped_rays += report_.statistics.rays.dropped;
      stopped() || progress.share_finished() < 1 ? save(progress) : write(progress);
    };
    hooks_.protect ? hooks_.protect(trace_and_write) : trace_and_write();
  }

 private:
  bool stopped() const { return hooks_.stop != nullptr && *hooks_.stop; }

  /// `glint cow.obj` must not replace the texture cow.png.
  void require_not_a_source(const fs::path& file) const {
    std::error_code ignored;
    if (!fs::exists(file, ignored)) return;
    for (const std::string& source : loader_.scene().source_files) {
      if (!fs::equivalent(file, source, ignored)) continue;
      fail("{}: will not overwrite a file that {} reads; choose another output", file.string(),
           shot_.scene.string());
    }
  }

  void resume_if_asked(ShotProgress& progress) {
    const BatchRequest& request = loader_.request();
    std::error_code ignored;
    if (!fs::exists(checkpoint_file(shot_), ignored)) return;
    if (request.resume) {
      restore_checkpoint(shot_, loader_.fingerprint(), loader_.renderer(), progress);
      report_.resumed = progress.share_finished();
      if (hooks_.on_progress) hooks_.on_progress(report_.resumed, false);
    } else if (request.load.on_warning) {
      request.load.on_warning(checkpoint_file(shot_).string() + ": starting afresh; --resume would continue");
    }
  }

  void trace(Layer& layer, double share_of_shot) {
    const std::vector<int> tiles = layer.missing_tiles();
    if (tiles.empty() || stopped()) return;
    const double tile_share = share_of_shot / static_cast<double>(layer.finished.size());
    const auto on_tile = [&](int tile) {
      layer.finished[tile] = 1;
      if (hooks_.on_progress) hooks_.on_progress(tile_share, true);
    };
    const RenderJob job{layer.pass, on_tile, hooks_.stop};
    const Stopwatch clock;
    report_.statistics.rays += hooks_.trace ? hooks_.trace(loader_, tiles, layer.image, job)
                                            : loader_.renderer().render_tiles(tiles, layer.image, job);
    report_.statistics.seconds.render += clock.seconds();
  }

  void save(const ShotProgress& progress) {
    report_.saved = progress.share_finished();
    if (report_.saved > 0) save_checkpoint(shot_, loader_.fingerprint(), loader_.renderer(), progress);
    report_.outcome = ShotReport::Outcome::stopped;
  }

  void write(ShotProgress& progress) {
    warn_of_dropped_rays(shot_.scene, progress.dropped_rays, loader_.request().load);
    const Stopwatch clock;
    for (Layer& layer : progress.layers) {
      write_pass(std::move(layer.image), layer.pass, pass_file(shot_.output, layer.pass),
                 loader_.scene().settings.display);
    }
    std::error_code ignored;
    fs::remove(checkpoint_file(shot_), ignored);
    report_.statistics.seconds.write = clock.seconds();
    report_.statistics.primitives = count_primitives(loader_.scene());
    report_.outcome = ShotReport::Outcome::rendered;
  }

  const Shot& shot_;
  ShotLoader& loader_;
  const ShotHooks& hooks_;
  ShotReport& report_;
};

}  // namespace

ShotReport shoot(const Shot& shot, ShotLoader& loader, const ShotHooks& hooks) {
  ShotReport report;
  try {
    Shooting(shot, loader, hooks, report).run();
  } catch (const std::exception& error) {
    report.error = failure_message(shot.scene, error);
  }
  const PhaseSeconds preparation = loader.take_seconds();
  report.statistics.seconds.load = preparation.load;
  report.statistics.seconds.build = preparation.build;
  report.statistics.rendered = report.outcome == ShotReport::Outcome::rendered ? 1 : 0;
  report.statistics.failed = report.outcome == ShotReport::Outcome::failed ? 1 : 0;
  if (hooks.on_finish) hooks.on_finish(shot, report);
  return report;
}

std::string failure_message(const fs::path& scene, const std::exception& error) {
  const bool out_of_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  const std::string message = out_of_memory ? "out of memory" : error.what();
  return message.find(scene.filename().string()) == std::string::npos ? scene.string() + ": " + message
                                                                      : message;
}

}  // namespace glint
