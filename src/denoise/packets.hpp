#pragma once

#include "denoise/steps.hpp"
#include "simd/lane_vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A run of `lanes` pixels in a row of some Planes.
struct PixelRun {
  const float* start;
  std::ptrdiff_t pitch;

  GLINT_INLINE PixelRun(const Planes& planes, int x, int y)
      : start(planes.row(y) + x), pitch(planes.pitch()) {}
  GLINT_INLINE Float operator[](int channel) const { return Float::load(start + channel * pitch); }
  GLINT_INLINE LaneVec triple(int first) const {
    return {(*this)[first], (*this)[first + 1], (*this)[first + 2]};
  }
};

struct SignalLanes {
  Rgb color;
  Float imbalance, variance;

  GLINT_INLINE static SignalLanes at(const PixelRun& run) {
    return {run.triple(signal_channel::red), run[signal_channel::imbalance], run[signal_channel::variance]};
  }
  GLINT_INLINE void store(Planes& planes, int x, int y) const {
    using namespace signal_channel;
    float* start = planes.row(y) + x;
    const std::ptrdiff_t pitch = planes.pitch();
    color.x.store(start + red * pitch);
    color.y.store(start + green * pitch);
    color.z.store(start + blue * pitch);
    (sum(color) * (1.0F / 3)).store(start + brightness * pitch);
    imbalance.store(start + signal_channel::imbalance * pitch);
    variance.store(start + signal_channel::variance * pitch);
  }
};

/// Calls visit(dx, dy) for the offsets of a window without its corners, but for those above and below the
/// image.
template <typename Visit>
GLINT_INLINE void for_each_offset(int stride, int y, int height, const Visit& visit) {
  constexpr int radius = window_radius;
  for (int dy = -radius * stride; dy <= radius * stride; dy += stride) {
    if (y + dy < 0 || y + dy >= height) continue;
    for (int dx = -radius * stride; dx <= radius * stride; dx += stride) {
      if (std::abs(dx) + std::abs(dy) < 2 * radius * stride) visit(dx, dy);
    }
  }
}

/// Far below any variance that shows, and far above where floats turn slow.
inline constexpr float least_variance = 1e-20F;

/// Like exp(-x), and 0 from 4 on.
GLINT_INLINE Float falloff(Float x) { return square(square(max(1.0F - 0.25F * x, 0.0F))); }

GLINT_INLINE Float square_distance(const LaneVec& a, const LaneVec& b) { return dot(a - b, a - b); }

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
