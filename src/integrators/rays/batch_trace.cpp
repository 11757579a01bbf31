#include "integrators/rays/batch_trace.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

Rgb BatchTrace::find_page(const RayPacket& packet, Mask where, const Rgb& weight) const {
  const Float clear = min(min(weight.x, weight.y), weight.z);
  for (const int lane : EachLane(where)) batch.cleared[packet.slot[lane]] += clear[lane];
  return only(where, weight - Rgb::all(clear));
}

void BatchTrace::cover_by_volumes(const RayPacket& packet, Mask missed, const Rgb& left,
                                  const Rgb& light) const {
  // A flame hides nothing, but a picture can hold its light only where it has alpha.
  const Float opacity = select(packet.active, max(1.0F - mean(left), saturate(max_component(light))), 0.0F);
  counts.camera_hits += count(missed & (opacity > 0.0F));
  float* coverage = &batch.coverage[packet.first_slot];
  mix(Float::load(coverage), 1.0F, opacity).store(coverage);
}

void uncover_page(SampleBatch& batch) {
  // The film leaves out samples that cover nothing, and with them a highlight on clear glass.
  constexpr float least_coverage = 1e-9F;
  for (int i = 0; i < batch.size; i += lanes) {
    const Float coverage = Float::load(&batch.coverage[i]), cleared = Float::load(&batch.cleared[i]);
    select(cleared > 0.0F, max(coverage - cleared, least_coverage), coverage).store(&batch.coverage[i]);
  }
}

void keep_finite(SampleBatch& batch) {
  constexpr float most = std::numeric_limits<float>::max();
  for (int i = 0; i < batch.size; i += lanes) {
    Mask finite = ~no_lanes();
    for (Samples::Plane& channel : batch.color) {
      const Float value = Float::load(&channel[i]);
      finite &= abs(value) <= most;
      select(equal(value, value), clamp(value, -most, most), 0.0F).store(&channel[i]);
    }
    batch.counts.non_finite += count(except(first_lanes(std::min(batch.size - i, lanes)), finite));
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
