#pragma once

#include "materials/lobes/microfacets.hpp"

namespace glint::part {

/// Facets whose slopes are Gaussian.
struct Beckmann {
  static constexpr LobeTraits traits{.name = "beckmann|cook_torrance", .peaked = true, .has_fresnel = true};
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Beckmann> : CookTorrance {
  GLINT_INLINE static Float masking(const LaneVec& w, Float alpha) {
    const Float a = min(w.z / max(alpha * sqrt(w.x * w.x + w.y * w.y), tiny), 1.6F);
    return min(a * (3.535F + 2.181F * a) / polynomial(a, 1.0F, 2.276F, 2.577F), 1.0F);
  }

  GLINT_INLINE static Rgb evaluate(const LobeQuery& q) {
    const LocalDirections at = q.within(q.frame());
    const Float alpha = slope_of(q.material.roughness);
    const Float distribution = gaussian_slopes(at.h, alpha, alpha) / square(square(at.h.z));
    const Float seen = masking(at.v, alpha);
    return reflectance(q.material, at,
                       distribution * seen * lit_share(q.material, seen, masking(at.l, alpha)));
  }
  GLINT_INLINE static LaneVec sample(const LobeQuery& q, const Point2& random) {
    const Float alpha = slope_of(q.material.roughness);
    return q.reflected_by(q.frame(), gaussian_normal(random, alpha, alpha));
  }
  GLINT_INLINE static Float density(const LobeQuery& q) {
    const Float alpha = slope_of(q.material.roughness);
    return gaussian_density(q.within(q.frame()), alpha, alpha);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
