#pragma once

#include "shading/models/microfacets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Facets whose slopes are Gaussian.
template <>
struct Highlight<ReflectionModel::beckmann> : CookTorrance {
  GLINT_INLINE static Float masking(const LaneVec& w, Float alpha) {
    const Float a = min(w.z / max(alpha * sqrt(w.x * w.x + w.y * w.y), tiny), 1.6F);
    return min(a * (3.535F + 2.181F * a) / polynomial(a, 1.0F, 2.276F, 2.577F), 1.0F);
  }

  GLINT_INLINE static Rgb evaluate(const HighlightQuery& q) {
    const LocalDirections at = q.local();
    const Float alpha = slope_of(q.material.roughness);
    const Float distribution = gaussian_slopes(at.h, alpha, alpha) / square(square(at.h.z));
    return reflectance(q.material, at, distribution * masking(at.v, alpha) * masking(at.l, alpha));
  }
  GLINT_INLINE static LaneVec sample(const HighlightQuery& q, const Point2& random) {
    const Float alpha = slope_of(q.material.roughness);
    return reflected(-q.local().v, gaussian_normal(random, alpha, alpha));
  }
  GLINT_INLINE static Float density(const HighlightQuery& q) {
    const Float alpha = slope_of(q.material.roughness);
    return gaussian_density(q.local(), alpha, alpha);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
