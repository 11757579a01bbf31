#pragma once

#include <memory>

#include "film/channels.hpp"
#include "film/passes.hpp"
#include "integrators/guiding/survey.hpp"
#include "integrators/observers/probed_ray.hpp"

namespace glint {

/// Samples to trace together. Neighbours in the batch should be neighbours in the image.
struct SampleBatch : Samples {
  const PreparedScene* moment = nullptr;  ///< Takes the place of the task's scene, for motion blur.
  Plane times{};                          ///< Within that moment, as in ray_times().
  RayCounts counts;                       ///< Of all that it has held.
  /// How many planes of `observed`, from the first on, are the red, green and blue of some light.
  int light_planes = 0;

  // Only in a scene with dispersion:
  int channel = 1;           ///< That whose wavelengths the rays have.
  bool dispersed[capacity];  ///< The samples for which that has mattered.
  /// If these are traced again for another channel, their slots in the batch that they came from.
  std::vector<int> retraced;
  /// Only if the task sees the page: how much of it each sample has found behind glass so far.
  Plane cleared;
};

/// What a SampleTracer works on. The scene and the survey must outlive it.
struct TraceTask {
  const PreparedScene& scene;
  const Survey& survey;
  Sampling sampling = Sampling::light;
  bool parts_colors = true;  ///< Whether dispersion does. If not, all light goes the way of green.

  TraceTask for_batch(const SampleBatch& batch) const {
    return {batch.moment != nullptr ? *batch.moment : scene, survey, sampling, parts_colors};
  }
  /// Whether glass is clear in alpha, and shows the page that the picture will be laid over.
  bool sees_page() const {
    return scene.settings.transparent && sampling == Sampling::light &&
           scene.tables.uses(feature::transmission);
  }
  bool spreads_samples() const { return scene.settings.samples > 1 && sampling != Sampling::center; }
  bool has_signed_samples() const { return spreads_samples() && scene.lens.filter.is_signed(); }
  bool disperses() const {
    return parts_colors && sampling == Sampling::light && scene.tables.uses(feature::dispersion);
  }
};

/// The side of an Observer that is the same for all instruction sets.
class BatchObserver {
 public:
  virtual ~BatchObserver() = default;

  /// Before a batch is traced, and before each that retraces some of its samples.
  virtual void start(const TraceTask& /*task*/, SampleBatch& /*batch*/) {}
  /// Once the batch has its colours.
  virtual void finish(const TraceTask& /*task*/, SampleBatch& /*batch*/) {}
};

/// An integrator for one instruction set, with one thread's working memory.
class SampleTracer {
 public:
  explicit SampleTracer(const TraceTask& task) : task_(task) {}
  virtual ~SampleTracer() = default;

  /// Fills in the colours and coverages. The observer, if any, must be made for the same instruction set.
  void trace(SampleBatch& batch, BatchObserver* observer);

 private:
  virtual void trace_rays(const TraceTask& task, SampleBatch& batch, BatchObserver* observer) = 0;
  void retrace_dispersed(const TraceTask& task, SampleBatch& batch, BatchObserver* observer);

  TraceTask task_;
  std::unique_ptr<SampleBatch> again_;
};

// What depends on the scene's integrator. `simd` is a name from supported_simd_targets().
Survey survey_light(const PreparedScene& scene, const std::string& simd);
std::unique_ptr<SampleTracer> make_sample_tracer(const std::string& simd, const TraceTask& task);
/// That which fills the film's channels for the pass. Null if they are the samples' own colours.
std::unique_ptr<BatchObserver> make_film_observer(const std::string& simd, const RenderSettings& settings,
                                                  Pass pass);

GLINT_DECLARE_KERNELS(std::unique_ptr<SampleTracer> make_whitted_tracer(const TraceTask& task);
                      std::unique_ptr<SampleTracer> make_path_tracer(const TraceTask& task);
                      /// These two fill the channels of a negative.
                      std::unique_ptr<BatchObserver> make_tree_sorter();
                      std::unique_ptr<BatchObserver> make_path_sorter();
                      /// Gives the samples the pass's values for colours.
                      std::unique_ptr<BatchObserver> make_pass_observer(Pass pass);
                      /// Fills the one channel of a pass that is a share of the light.
                      std::unique_ptr<BatchObserver> make_light_share(Pass pass, bool of_paths);
                      /// For batches of one sample. Puts its rays into `tree`.
                      std::unique_ptr<BatchObserver> make_recorder(std::vector<ProbedRay> & tree);
                      /// For trial paths. Appends their steps to `run`.
                      std::unique_ptr<BatchObserver> make_survey_log(SurveyRun & run))

}  // namespace glint
