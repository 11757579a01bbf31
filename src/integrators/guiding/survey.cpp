#include "integrators/guiding/survey.hpp"

#include "base/parallel.hpp"
#include "integrators/guiding/survey_log.hpp"
#include "integrators/photons/photon_pass.hpp"

namespace glint {
namespace {

using StepRuns = std::vector<SurveyRun>;

/// Trial paths have sample numbers that no pixel reaches.
constexpr std::uint32_t first_trial_sample = 1U << 28;

void append_path(const SurveyLog::Path& path, SurveyRun& run) {
  for (int i = 0; i < path.size; ++i) {
    const SurveyStep& step = path.steps[i];
    const auto place = static_cast<std::uint32_t>(run.steps.size());
    if (step.sky > 0) run.skies.push_back({path.to_sky[i], step.sky, place, path.sky_bins[i]});
    if (step.met_sky > 0) run.skies.push_back({path.bounce[i], step.met_sky, place, step.bounce_bin});
    run.steps.push_back(step);
  }
}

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
    std::unique_ptr<SurveyLog> log;
  };
  std::vector<Worker> workers(available_threads());
  parallel_chunks(paths, run_size, [&](std::size_t begin, std::size_t end) {
    auto& [tracer, batch, log] = workers[thread_index()];
    if (!tracer) {
      tracer = GLINT_KERNEL_FOR(simd, make_path_tracer)({scene, survey, Pass::color});
      batch = std::make_unique<SampleBatch>();
      log = std::make_unique<SurveyLog>();
      batch->log = log.get();
    }
    SurveyRun& run = runs[first_run + begin / run_size];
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
        log->paths[batch->size].size = 0;
        log->paths[batch->size].per_weight = 0;
      }
      RayCounts uncounted;
      tracer->trace(*batch, uncounted, nullptr);
      for (const SurveyLog::Path& trial : std::span(log->paths, batch->size)) append_path(trial, run);
    }
  });
}

/// Where many bounces leave the scene, light is found well enough without learning.
bool is_enclosed(const StepRuns& runs) {
  std::size_t steps = 0, escaped = 0;
  for (const SurveyRun& run : runs) {
    steps += run.steps.size();
    escaped += std::ranges::count_if(run.steps, &SurveyStep::escaped);
  }
  return escaped < steps / 8;
}

void learn_light(const PreparedScene& scene, const std::string& simd, Survey& survey) {
  constexpr std::size_t unit = SampleBatch::capacity, first_look = 2 * unit, fewest = 16 * unit,
                        most = 512 * unit;
  const RenderSettings& settings = scene.settings;
  const std::size_t samples = static_cast<std::size_t>(settings.width) * settings.height * 32;
  if (samples < fewest || settings.max_depth == 0 || settings.strategy != LightStrategy::both) return;
  StepRuns runs;
  trace_trial_paths(scene, survey, simd, first_look, runs);
  if (!is_enclosed(runs)) return;
  // The second round already follows what the first has found.
  const std::size_t paths = std::clamp(samples / 8, fewest, most) / unit;
  const std::size_t first_round = paths / 4;
  for (const std::size_t round : {first_round, paths - first_round}) {
    trace_trial_paths(scene, survey, simd, round * unit, runs);
    survey.field = learn_light_field(runs);
  }
}

}  // namespace

Survey survey_light(const PreparedScene& scene, const std::string& simd) {
  Survey survey;
  if (scene.tables.uses(feature::mirror | feature::transmission))
    survey.outlook = GLINT_KERNEL_FOR(simd, look_out)(scene);
  if (scene.settings.integrator != Integrator::path) return survey;
  survey.photons = map_photons(scene, survey.outlook.seen, simd);
  learn_light(scene, simd, survey);
  return survey;
}

}  // namespace glint
