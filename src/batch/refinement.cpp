// Light, photons and texture filtering depend on the count of samples while that is small. So the first
// rounds also measure the speed, and if too few samples will fit, the shot is prepared for just that many.
#include "batch/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/ticker.hpp"
#include "prepare/pixel_filter.hpp"

namespace glint {
namespace {

constexpr double no_deadline = std::numeric_limits<double>::infinity();
/// Of the time that is left, the share that measures the speed, and that a render from the start may plan
/// for.
constexpr double trial_share = 0.06, planned_share = 0.9;
/// A round that runs over is lost, so each takes only this share of the time that is left.
constexpr double round_share = 0.6;
/// No round starts within this share of the limit from its end.
constexpr double last_share = 0.02;

}  // namespace

bool Refinement::trace_round(int samples, double deadline) {
  std::atomic<bool> ended = stopped();
  Ticker watch(0.01, [&] { ended = stopped() || clock.seconds() >= deadline; });
  progress.samples_begun = samples;
  std::vector<Canvas> canvases;
  RayCounts round_rays;
  for (Layer& layer : progress.layers) {
    std::atomic<std::size_t> finished = 0;
    const auto count_tile = [&](int /*tile*/) {
      ++finished;
      watch.nudge();
      on_tile();
    };
    Canvas& canvas = canvases.emplace_back(loader.renderer().blank_canvas(layer.pass));
    round_rays += loader.renderer().render_tiles(layer.tiles, canvas,
                                                 {layer.pass, count_tile, &ended, samples, layer.sums});
    if (finished < layer.tiles.size()) return false;
  }
  for (std::size_t i = 0; i < canvases.size(); ++i) progress.layers[i].canvas = std::move(canvases[i]);
  rays += round_rays;
  progress.dropped_rays += round_rays.dropped;
  progress.samples = samples;
  return true;
}

bool Refinement::start_again_with(int samples) {
  loader.set(shot, samples);
  for (Layer& layer : progress.layers) layer.sums.clear();
  rays = {};
  progress.dropped_rays = 0;
  progress.samples = 0;
  return trace_round(samples, no_deadline);
}

bool Refinement::run() {
  const int most = loader.scene().settings.samples, least = std::min(most, fewest_samples_to_continue);
  const double limit = loader.request().time_limit, save_seconds = loader.request().checkpoint_seconds;
  const double trial_end = clock.seconds() + trial_share * seconds_left();
  // A checkpoint holds no picture, so its last round is finished first.
  const bool resumed = progress.samples > 0;
  bool on_trial = !resumed;
  Stopwatch unsaved;
  double sample_seconds = 0;
  for (int next = resumed ? progress.samples_begun : 1, rounds = 0;; ++rounds) {
    const int before = progress.samples;
    double deadline = before >= least && rounds > 0 ? limit : no_deadline;
    // If one sample takes a third of the time, there is no room for two more.
    if (before == 0 && most > 1) deadline = clock.seconds() + seconds_left() / 3;
    const Stopwatch round_clock;
    if (!trace_round(next, deadline)) return !stopped() && (before > 0 || start_again_with(1));
    if (next == most) return true;
    if (save_seconds > 0 && unsaved.seconds() >= save_seconds) {
      save();
      unsaved = {};
    }

    const bool measured = !resumed || rounds > 0;
    if (measured) sample_seconds = std::max(round_clock.seconds() / (next - before), 1e-9);
    const double fitting = measured ? seconds_left() / sample_seconds : 1;
    if (next < least) {
      if (on_trial && clock.seconds() >= trial_end) {
        on_trial = false;
        const double afresh = std::clamp(
            std::floor(planned_share * (seconds_left() - build_seconds) / sample_seconds), 1.0, least - 1.0);
        const bool going_on_is_slower =
            (least - next) * sample_seconds > build_seconds + afresh * sample_seconds;
        if (next + fitting < least && going_on_is_slower) return start_again_with(static_cast<int>(afresh));
      }
      next = std::min(2 * next, least);
      continue;
    }
    if (fitting < 1 || seconds_left() < last_share * limit) return true;
    double step = std::min({round_share * fitting, 3.0 * next, static_cast<double>(most - next)});
    if (save_seconds > 0 && measured) step = std::min(step, save_seconds / sample_seconds);
    next += std::max(static_cast<int>(step), 1);
    // The weights of a filter with negative lobes balance only over whole groups.
    if (constexpr int group = FilterTable::group_size;
        loader.scene().settings.filter >= PixelFilter::mitchell)
      next = next + 2 * group > most ? most : (next + group - 1) / group * group;
  }
}

}  // namespace glint
