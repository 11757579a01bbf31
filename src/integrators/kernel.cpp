#include "integrators/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Absurd colours can overflow. The image gets neither NaN nor infinity.
void keep_finite(float* values, int size) {
  constexpr float most = std::numeric_limits<float>::max();
  for (int i = 0; i < size; i += lanes) {
    const Float value = Float::load(values + i);
    select(equal(value, value), clamp(value, -most, most), 0.0F).store(values + i);
  }
}

class LaneKernel final : public Kernel {
 public:
  explicit LaneKernel(const PreparedScene& scene) : scene_(scene) {}

  void trace(SampleBatch& batch, Pass pass, RayCounts& counts, std::vector<ProbedRay>* probe) override {
    const BatchTrace work{scene_, batch, pass, counts, probe, queues_};
    counts.camera += batch.size;
    if (pass != Pass::color) {
      trace_pass(work);
    } else if (scene_.stage.integrator == Integrator::path) {
      trace_paths(work);
    } else {
      trace_whitted(work);
    }
    for (float* channel : {batch.red, batch.green, batch.blue}) keep_finite(channel, batch.size);
  }

  void trace_photons(const PhotonSource& source, std::uint32_t first_photon, int size,
                     std::vector<Photon>& photons) override {
    emit_photons(scene_, queues_, source, first_photon, size, photons);
  }

  void read_sky_row(float v, std::span<float> brightness) const override {
    const auto size = static_cast<int>(brightness.size());
    for (int i = 0; i < size; i += lanes) {
      const Mask active = first_lanes(std::min(size - i, lanes));
      const Vec direction =
          panorama_direction({to_float(UInt::counting_from(i)) / static_cast<float>(size - 1), v});
      const Float values = mean(environment_radiance(scene_.stage.environment, direction, active));
      for (const int lane : EachLane(active)) brightness[i + lane] = values[lane];
    }
  }

  float read_texture(int texture, Vec3f position, Vec2f uv) const override {
    return mean(look_up((*scene_.stage.textures)[texture], Footprint::point({position, uv.x, uv.y}),
                        first_lanes(1)))[0];
  }

  void cast(std::span<BareRay> all, bool shadow) const override {
    for (std::size_t i = 0; i < all.size(); i += lanes)
      cast_packet(all.subspan(i, std::min<std::size_t>(all.size() - i, lanes)), shadow);
  }

 private:
  void cast_packet(std::span<BareRay> bare, bool shadow) const {
    const Stage& stage = scene_.stage;
    const Mask active = first_lanes(static_cast<int>(bare.size()));
    Rays rays{zero(), one(), 0.0F, 0.0F};
    for (const int lane : EachLane(active)) {
      rays.origin.set(lane, bare[lane].origin);
      rays.direction.set(lane, bare[lane].direction);
      rays.t_max.set(lane, bare[lane].t_max);
    }
    if (shadow) {
      Blockers blockers;
      find_blockers(*stage.geometry, stage.materials.tints.data(), rays, active, blockers);
      const std::uint32_t met = bits(blockers.blocked | ~equal(blockers.crossings, 0U));
      for (const int lane : EachLane(active)) bare[lane].hit = (met >> lane & 1) != 0;
      return;
    }
    Hits hits;
    find_hits(*stage.geometry, rays, active, hits);
    for (const int lane : EachLane(active)) {
      bare[lane] = {bare[lane].origin,       bare[lane].direction, hits.t[lane],
                    hits.id[lane] != no_hit, hits.id[lane],        hits.inner_id[lane]};
    }
  }

  const PreparedScene& scene_;
  QueuePool queues_;
};

}  // namespace

std::unique_ptr<Kernel> new_kernel(const PreparedScene& scene) { return std::make_unique<LaneKernel>(scene); }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
