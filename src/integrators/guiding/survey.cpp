#include "integrators/guiding/survey.hpp"

#include <utility>

#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "integrators/sample_tracer.hpp"

namespace glint {
namespace {

using StepRuns = std::vector<SurveyRun>;

/// Trial paths have sample numbers that no pixel reaches.
constexpr std::uint32_t first_trial_sample = 1U << 28;

/// Appends the steps of `paths` trial paths through pixels all over the image.
void trace_trial_paths(const PreparedScene& scene, const Survey& survey, const std::string& simd,
                       std::size_t paths, StepRuns& runs) {
  constexpr std::size_t run_size = std::size_t{4} * SampleBatch::capacity;
  // Neighbours in a batch share a pixel, which keeps their first rays together.
  constexpr std::size_t a_pixel = 4;
  const std::size_t first_run = runs.size();
  const auto width = static_cast<std::uint64_t>(scene.settings.width), pixels = width * scene.settings.height;
  runs.resize(first_run + (paths + run_size - 1) / run_size);
  struct Worker {
    std::unique_ptr<SampleTracer> tracer;
    std::unique_ptr<SampleBatch> batch;
    std::unique_ptr<BatchObserver> log;
    SurveyRun run;
  };
  std::vector<Worker> workers(available_threads());
  parallel_chunks(paths, run_size, [&](std::size_t begin, std::size_t end) {
    auto& [tracer, batch, log, run] = workers[thread_index()];
    if (!tracer) {
      tracer =
          GLINT_KERNEL_FOR(simd, make_path_tracer)({.scene = scene, .survey = survey, .parts_colors = false});
      batch = std::make_unique<SampleBatch>();
      log = GLINT_KERNEL_FOR(simd, make_survey_log)(run);
    }
    run.steps.reserve(4 * run_size);
    for (std::size_t path = begin; path < end;) {
      for (batch->size = 0; batch->size < SampleBatch::capacity && path < end; ++batch->size, ++path) {
        const std::uint64_t group = path / a_pixel;
        const std::uint64_t pixel =
            (group * pixels + (group * 0x9E3779B9U & 0xFFFFFFFF) * pixels / 0x100000000) / (paths / a_pixel);
        batch->x[batch->size] = static_cast<std::uint32_t>(pixel % width);
        batch->y[batch->size] = static_cast<std::uint32_t>(pixel / width);
        batch->index[batch->size] =
            first_trial_sample + static_cast<std::uint32_t>(first_run * run_size + path);
      }
      tracer->trace(*batch, log.get());
    }
    runs[first_run + begin / run_size] = std::exchange(run, {});
  });
}

/// Where many bounces leave the scene, light is found well enough without learning, unless a few of the
/// others bring far more than the shadow rays do.
bool is_worth_learning(const StepRuns& runs) {
  std::size_t steps = 0, escaped = 0;
  double light = 0, bounced_squares = 0;
  for (const SurveyRun& run : runs) {
    steps += run.steps.size();
    for (const SurveyStep& step : run.steps) {
      const double bounced = step.mirrored + step.relayed;
      escaped += step.escaped ? 1 : 0;
      light += step.lamps + step.sky + step.met_lamps + step.met_sky + bounced;
      bounced_squares += bounced * bounced;
    }
  }
  constexpr double noisy = 4;  // The variance of a bounce, over the square of the mean light.
  return escaped < steps / 8 || bounced_squares * static_cast<double>(steps) > noisy * light * light;
}

}  // namespace

void learn_light(const PreparedScene& scene, const std::string& simd, Survey& survey) {
  constexpr std::size_t unit = SampleBatch::capacity, first_look = 2 * unit, fewest = 16 * unit,
                        most = 512 * unit;
  const RenderSettings& settings = scene.settings;
  const std::size_t samples = static_cast<std::size_t>(settings.width) * settings.height * 32;
  if (samples < fewest || settings.lit_vertices() <= 1 || settings.strategy != LightStrategy::both) return;
  StepRuns runs;
  trace_trial_paths(scene, survey, simd, first_look, runs);
  if (!is_worth_learning(runs)) return;
  // The second round already follows what the first has found.
  const std::size_t paths = std::clamp(samples / 8, fewest, most) / unit;
  const std::size_t first_round = paths / 4;
  for (const std::size_t round : {first_round, paths - first_round}) {
    trace_trial_paths(scene, survey, simd, round * unit, runs);
    survey.field = learn_light_field(runs);
  }
  // The memory of the steps would add to the film's.
  runs = {};
  trim_heap();
}

}  // namespace glint
