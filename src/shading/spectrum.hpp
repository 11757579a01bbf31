#pragma once

#include "simd/lane_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// For a wavelength that the red, green or blue channel responds to: how far an index lies above n_d, in
/// units of n_F - n_C, by Cauchy's equation. Each channel's response is a tent that overlaps its neighbours',
/// so that a spectrum has no gaps.
GLINT_INLINE Float blueness_of(int channel, const Point2& random) {
  // In nanometres. The last three are Fraunhofer's lines, by which Abbe's number is defined.
  constexpr float centers[3] = {612, 545, 462}, half_width = 60, d = 587.56F, f = 486.13F, c = 656.27F;
  const Float wavelength = centers[channel] + half_width * (random.u + random.v - 1.0F);
  return (1.0F / square(wavelength) - 1 / (d * d)) * (1 / (1 / (f * f) - 1 / (c * c)));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
