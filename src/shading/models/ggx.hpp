#pragma once

#include "shading/models/microfacets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Trowbridge and Reitz's distribution, whose highlight has long tails.
template <>
struct Highlight<ReflectionModel::ggx> : CookTorrance {
  GLINT_INLINE static Float distribution(const LaneVec& h, Float alpha) {
    return square(alpha / (h.x * h.x + h.y * h.y + square(alpha * h.z))) * (1 / pi_f);
  }
  GLINT_INLINE static Float masking(const LaneVec& w, Float alpha) {
    return 2.0F * w.z / (w.z + sqrt(square(alpha) * (w.x * w.x + w.y * w.y) + w.z * w.z));
  }

  GLINT_INLINE static Rgb evaluate(const HighlightQuery& q) {
    const LocalDirections at = q.local();
    const Float alpha = slope_of(q.material.roughness);
    return reflectance(q.material, at,
                       distribution(at.h, alpha) * masking(at.v, alpha) * masking(at.l, alpha));
  }
  GLINT_INLINE static LaneVec sample(const HighlightQuery& q, const Point2& random) {
    const LaneVec v = q.local().v;
    return reflected(-v, visible_ggx_normal(random, v, slope_of(q.material.roughness)));
  }
  GLINT_INLINE static Float density(const HighlightQuery& q) {
    const LocalDirections at = q.local();
    const Float alpha = slope_of(q.material.roughness);
    return at.per_light_direction(distribution(at.h, alpha) * masking(at.v, alpha) * at.v_dot_h() / at.v.z);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
