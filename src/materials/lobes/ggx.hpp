#pragma once

#include "materials/lobes/microfacets.hpp"

namespace glint::part {

/// Trowbridge and Reitz's distribution, whose highlight has long tails.
struct Ggx {
  static constexpr LobeTraits traits{.name = "ggx", .peaked = true, .has_fresnel = true};
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Ggx> : CookTorrance {
  GLINT_INLINE static Float distribution(const LaneVec& h, Float alpha) {
    return square(alpha / (h.x * h.x + h.y * h.y + square(alpha * h.z))) * (1 / pi_f);
  }
  GLINT_INLINE static Float masking(const LaneVec& w, Float alpha) {
    return 2.0F * w.z / (w.z + sqrt(square(alpha) * (w.x * w.x + w.y * w.y) + w.z * w.z));
  }
  /// Off a facet that the viewer sees.
  GLINT_INLINE static LaneVec bounce(const LobeQuery& q, const Frame& frame, const Point2& random,
                                     Float alpha) {
    return q.reflected_by(frame, visible_ggx_normal(random, q.within(frame).v, alpha));
  }

  GLINT_INLINE static Rgb evaluate(const LobeQuery& q) {
    const LocalDirections at = q.within(q.frame());
    const Float alpha = slope_of(q.material.roughness);
    const Float seen = masking(at.v, alpha);
    return reflectance(q.material, at,
                       distribution(at.h, alpha) * seen * lit_share(q.material, seen, masking(at.l, alpha)));
  }
  GLINT_INLINE static LaneVec sample(const LobeQuery& q, const Point2& random) {
    return bounce(q, q.frame(), random, slope_of(q.material.roughness));
  }
  GLINT_INLINE static Float density(const LobeQuery& q) {
    const LocalDirections at = q.within(q.frame());
    const Float alpha = slope_of(q.material.roughness);
    return at.per_light_direction(distribution(at.h, alpha) * masking(at.v, alpha) * at.v_dot_h() / at.v.z);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
