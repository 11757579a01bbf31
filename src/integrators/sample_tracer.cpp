#include "integrators/sample_tracer.hpp"

#include "integrators/photons/photon_pass.hpp"

namespace glint {

void SampleTracer::trace(SampleBatch& batch, BatchObserver* observer) {
  const TraceTask task = task_.for_batch(batch);
  if (task_.disperses()) {
    batch.channel = 0;
    std::fill_n(batch.dispersed, batch.size, false);
  }
  trace_rays(task, batch, observer);
  if (task_.disperses()) retrace_dispersed(task, batch, observer);
  if (observer != nullptr) observer->finish(task, batch);
  if (!task.has_signed_samples()) return;
  for (int slot = 0; slot < batch.size; ++slot) {
    const float weight =
        task.scene.lens.filter.turn_of(batch.index[slot], task.scene.settings.samples).weight;
    for (Samples::Plane& channel : batch.color) channel[slot] *= weight;
    batch.coverage[slot] *= weight;
  }
}

/// The samples that have met dispersive glass are traced once for each channel, with the same random numbers.
/// So colours part only where the rays do, and white stays white with any number of samples.
void SampleTracer::retrace_dispersed(const TraceTask& task, SampleBatch& batch, BatchObserver* observer) {
  if (!again_) again_ = std::make_unique<SampleBatch>();
  SampleBatch& again = *again_;
  again.retraced.clear();
  again.size = 0;
  for (int slot = 0; slot < batch.size; ++slot) {
    if (!batch.dispersed[slot]) continue;
    again.x[again.size] = batch.x[slot];
    again.y[again.size] = batch.y[slot];
    again.times[again.size] = batch.times[slot];
    again.index[again.size++] = batch.index[slot];
    again.retraced.push_back(slot);
  }
  const auto hand_back = [&](const Samples::Plane& from, Samples::Plane& into) {
    for (int i = 0; i < again.size; ++i) into[again.retraced[i]] = from[i];
  };
  for (again.channel = 1; again.channel < 3 && again.size > 0; ++again.channel) {
    again.counts = {};
    trace_rays(task, again, observer);
    again.counts.camera = again.counts.camera_hits = 0;
    batch.counts += again.counts;
    hand_back(again.color[again.channel], batch.color[again.channel]);
    for (int plane = again.channel; plane < batch.light_planes; plane += 3)
      hand_back(again.observed[plane], batch.observed[plane]);
  }
}

Survey survey_light(const PreparedScene& scene, const std::string& simd) {
  const bool paths = scene.settings.integrator == Integrator::path;
  Survey survey;
  if (scene.tables.uses(feature::mirror | feature::transmission))
    survey.outlook = GLINT_KERNEL_FOR(simd, look_out)(scene, paths);
  if (!paths) return survey;
  if (scene.tables.uses(feature::mirror | feature::transmission)) {
    survey.senders = choose_photon_senders(scene, survey.outlook.seen, simd);
    survey.photons = map_photons(scene, survey.senders, survey.outlook.seen, simd);
  }
  learn_light(scene, simd, survey);
  return survey;
}

std::unique_ptr<SampleTracer> make_sample_tracer(const std::string& simd, const TraceTask& task) {
  // Under either integrator, a first hit is where Whitted's would be.
  return task.scene.settings.integrator == Integrator::path && task.sampling == Sampling::light
             ? GLINT_KERNEL_FOR(simd, make_path_tracer)(task)
             : GLINT_KERNEL_FOR(simd, make_whitted_tracer)(task);
}

std::unique_ptr<BatchObserver> make_film_observer(const std::string& simd, const RenderSettings& settings,
                                                  Pass pass) {
  if (pass != Pass::color && traits_of(pass).sampling == Sampling::light)
    return GLINT_KERNEL_FOR(simd, make_light_share)(pass, settings.integrator == Integrator::path);
  if (pass != Pass::color) return GLINT_KERNEL_FOR(simd, make_pass_observer)(pass);
  if (!settings.denoise) return nullptr;
  return settings.integrator == Integrator::path ? GLINT_KERNEL_FOR(simd, make_path_sorter)()
                                                 : GLINT_KERNEL_FOR(simd, make_tree_sorter)();
}

}  // namespace glint
