#include "integrators/rays/batch_trace.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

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
