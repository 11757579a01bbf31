#pragma once

#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A piece of each ray, in render space. Directions have unit length.
struct Stretch {
  const LaneVec &origin, &direction;
  Float start, length;
};

/// Henyey and Greenstein's phase function, whose mean cosine is `g`.
GLINT_INLINE Float henyey_greenstein(Float g, Float cosine) {
  const Float base = max(1.0F + g * g - 2.0F * g * cosine, 1e-7F);
  return (1.0F - g * g) * (0.25F / pi_f) / (base * sqrt(base));
}

/// About +z. It inverts the distribution, arranged so as not to divide by g.
GLINT_INLINE LaneVec henyey_greenstein_direction(Float g, const Point2& random) {
  const Float even = 2.0F * random.u - 1.0F, bent = (even + g) / (1.0F + g * even);
  const Float cosine = clamp(bent + 0.5F * g * (1.0F - bent * bent), -1.0F, 1.0F);
  return polar_direction(sqrt(1.0F - cosine * cosine), cosine, random.v);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
