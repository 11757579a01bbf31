#include "integrators/spectral_tracer.hpp"

#include "integrators/observers/sample_parts.hpp"

namespace glint {
namespace {

class SpectralTracer final : public SampleTracer {
 public:
  explicit SpectralTracer(std::unique_ptr<SampleTracer> tracer) : tracer_(std::move(tracer)) {}

  void trace(SampleBatch& batch, RayCounts& counts, std::vector<ProbedRay>* probe) override {
    batch.channel = 0;
    std::fill_n(batch.dispersed, batch.size, false);
    tracer_->trace(batch, counts, probe);
    slots_.clear();
    for (int slot = 0; slot < batch.size; ++slot) {
      if (!batch.dispersed[slot]) continue;
      again_.x[slots_.size()] = batch.x[slot];
      again_.y[slots_.size()] = batch.y[slot];
      again_.index[slots_.size()] = batch.index[slot];
      slots_.push_back(slot);
    }
    again_.size = static_cast<int>(slots_.size());
    if (slots_.empty()) return;
    again_.moment = batch.moment;
    if (probe != nullptr) keep_channel(*probe, 0);
    for (again_.channel = 1; again_.channel < 3; ++again_.channel) {
      const std::size_t recorded = probe != nullptr ? probe->size() : 0;
      if (batch.parts != nullptr) start_parts(*batch.parts);
      RayCounts more;
      tracer_->trace(again_, more, probe);
      more.camera = more.camera_hits = 0;
      counts += more;
      for (int i = 0; i < again_.size; ++i) {
        if (again_.channel == 1) batch.green[slots_[i]] = again_.green[i];
        if (again_.channel == 2) batch.blue[slots_[i]] = again_.blue[i];
      }
      if (batch.parts != nullptr) return_parts(*batch.parts);
      if (probe != nullptr) keep_channel(std::span(*probe).subspan(recorded), again_.channel);
    }
  }

 private:
  void start_parts(const SampleParts& callers) {
    if (!parts_) parts_ = std::make_unique<SampleParts>();
    again_.parts = parts_.get();
    parts_->clear_light();
    for (int i = 0; i < again_.size; ++i) parts_->guided_stream[i] = callers.guided_stream[slots_[i]];
  }

  void return_parts(SampleParts& callers) const {
    for (const auto part : {&SampleParts::seen, &SampleParts::direct, &SampleParts::indirect}) {
      for (int i = 0; i < again_.size; ++i)
        (callers.*part)[again_.channel][slots_[i]] = (*parts_.*part)[again_.channel][i];
    }
  }

  static void keep_channel(std::span<ProbedRay> rays, int channel) {
    Color kept;
    kept[channel] = 1;
    for (ProbedRay& ray : rays) {
      ray.weight = ray.weight * kept;
      ray.contribution = ray.contribution * kept;
    }
  }

  SampleBatch again_{};
  std::unique_ptr<SampleTracer> tracer_;
  std::unique_ptr<SampleParts> parts_;
  std::vector<int> slots_;  ///< For each sample of `again_`, its place in the caller's batch.
};

}  // namespace

std::unique_ptr<SampleTracer> with_dispersion(std::unique_ptr<SampleTracer> tracer) {
  return std::make_unique<SpectralTracer>(std::move(tracer));
}

}  // namespace glint
