// The passes `emission`, `direct` and `indirect`: the light that has bounced never, once, and more often.
#include "integrators/lighting/direct_light.hpp"
#include "integrators/path/next_event.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// A derived class finds the first two, and what it leaves is indirect. The samples keep their colours, so
/// adaptive sampling takes just those that it takes for the picture.
class LightShare : public Observer {
 public:
  explicit LightShare(Pass pass) : pass_(pass) {}

  void start(const TraceTask& /*task*/, SampleBatch& batch) override {
    batch.light_planes = 6;
    batch.observed.assign(batch.light_planes, {});
  }

  void finish(const TraceTask& task, SampleBatch& batch) override {
    for (int slot = 0; slot < batch.size; ++slot) {
      const bool counts = batch.coverage[slot] != 0 || !task.scene.settings.records_coverage();
      const float weight =
          task.has_signed_samples()
              ? task.scene.lens.filter.turn_of(batch.index[slot], task.scene.settings.samples).weight
              : 1;
      for (int channel = 0; channel < 3; ++channel) {
        // The order of the arguments turns NaN into 0.
        const float whole = batch.color[channel][slot];
        const float emitted = std::min(whole, std::max(0.0F, batch.observed[emission + channel][slot]));
        const float once = std::min(whole - emitted, std::max(0.0F, batch.observed[direct + channel][slot]));
        const float share = pass_ == Pass::emission ? emitted
                            : pass_ == Pass::direct ? once
                                                    : whole - emitted - once;
        batch.observed[channel][slot] = counts ? share * weight : 0;
      }
    }
  }

  void caught(Rgb weighted) override {
    if (place_->depth == 0) add(emission, packet_->active, weighted);
  }

 protected:
  static constexpr int emission = 0, direct = 3;

  HWY_NOINLINE void add(int share, Mask where, const Rgb& light) const {
    add_to_planes(&trace_->batch.observed[share], *packet_, where & packet_->active, light);
  }

 private:
  Pass pass_;
};

/// Ambient light stands for what has bounced often.
class TreeShare final : public LightShare {
 public:
  using LightShare::LightShare;

  void arrived() override {
    seen_ = glow_ = ambient_ = zero();
    has_seen_ = false;
  }
  void saw(Rgb color) override {
    seen_ = color;
    has_seen_ = true;
  }
  void shaded(const Sampler* /*sampler*/, Rgb ambient) override {
    const Float there = trace_->scene.tables.uses(feature::blended) ? at_->opacity : 1.0F;
    glow_ = only(at_->hit, at_->material.ke * there);
    ambient_ = only(at_->hit, ambient * there);
  }
  void faded(Float share) override {
    glow_ = glow_ * share;
    ambient_ = ambient_ * share;
  }
  void added(Rgb weighted) override {
    if (place_->depth > 0 || !has_seen_) return;
    const Rgb emitted = (seen_ + glow_) * at_->weight;
    add(emission, packet_->active, emitted);
    add(direct, packet_->active, weighted - emitted - ambient_ * at_->weight);
  }

 private:
  Rgb seen_, glow_, ambient_;
  bool has_seen_ = false;
};

class PathShare final : public LightShare {
 public:
  using LightShare::LightShare;

  void met(const PathPacket& packet, Rgb /*sky*/, Rgb /*lamps*/, Rgb clamped) override {
    unbounced_ = equal(packet.bounces, 0U);
    caustics_ = zero();
    add(emission, unbounced_, clamped);
    add(direct, equal(packet.bounces, 1U) & (packet.spreads < 2U), clamped);
  }
  void lit(LightOrigin source, std::size_t /*index*/, const LightTerms& terms) override {
    if (source == LightOrigin::photons) caustics_ = terms.diffuse + terms.specular;
  }
  void gathered(const Vertices& /*vertices*/, const DirectLight& light, Rgb weight) override {
    add(direct, unbounced_, (light.diffuse + light.glossy - caustics_) * weight);
    caustics_ = zero();
  }

 private:
  Mask unbounced_;
  Rgb caustics_;
};

}  // namespace

std::unique_ptr<BatchObserver> make_light_share(Pass pass, bool of_paths) {
  if (of_paths) return std::make_unique<PathShare>(pass);
  return std::make_unique<TreeShare>(pass);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
