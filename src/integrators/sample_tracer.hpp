#pragma once

#include <memory>

#include "integrators/guiding/survey.hpp"
#include "integrators/observers/probed_ray.hpp"
#include "integrators/results.hpp"

namespace glint {

struct SampleParts;
struct SurveyLog;

/// Samples to trace together, and their colours. Neighbours in the batch should be neighbours in the image.
struct alignas(64) SampleBatch {
  static constexpr int capacity = 1024;

  std::uint32_t x[capacity], y[capacity];
  std::uint32_t index[capacity];  ///< Of the sample within its pixel.
  float red[capacity], green[capacity], blue[capacity];
  float coverage[capacity];  ///< How much of the background is hidden, from 0 to 1.
  int size;
  const PreparedScene* moment = nullptr;  ///< Takes the place of the task's scene, for motion blur.
  SampleParts* parts = nullptr;           ///< Only for the denoiser.
  SurveyLog* log = nullptr;               ///< Only for trial paths.
  /// Only in a scene with dispersion: the channel whose wavelengths the rays have, and the samples for which
  /// that has mattered.
  int channel = 1;
  bool dispersed[capacity];
};

/// An integrator for one instruction set, with one thread's working memory.
class SampleTracer {
 public:
  virtual ~SampleTracer() = default;

  /// With `probe`, the batch must hold one sample, whose rays are appended.
  virtual void trace(SampleBatch& batch, RayCounts& counts, std::vector<ProbedRay>* probe) = 0;
};

/// What a SampleTracer works on. Both parts must outlive it.
struct TraceTask {
  const PreparedScene& scene;
  const Survey& survey;
  Pass pass;

  TraceTask for_batch(const SampleBatch& batch) const {
    return {batch.moment != nullptr ? *batch.moment : scene, survey, pass};
  }
};

/// `simd` is a name from supported_simd_targets().
std::unique_ptr<SampleTracer> make_sample_tracer(const std::string& simd, const TraceTask& task);

GLINT_DECLARE_KERNELS(std::unique_ptr<SampleTracer> make_whitted_tracer(const TraceTask& task);
                      std::unique_ptr<SampleTracer> make_path_tracer(const TraceTask& task);
                      std::unique_ptr<SampleTracer> make_pass_tracer(const TraceTask& task))

/// Fills in the guides of the batch's `parts`, and clears its colours.
GLINT_DECLARE_KERNELS(std::unique_ptr<SampleTracer> make_guide_tracer(const TraceTask& task))

}  // namespace glint
