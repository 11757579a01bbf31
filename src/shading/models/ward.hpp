#pragma once

#include "shading/models/microfacets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Ward, "Measuring and Modeling Anisotropic Reflection", 1992.
template <>
struct Highlight<ReflectionModel::ward> {
  GLINT_INLINE static Rgb evaluate(const HighlightQuery& q) {
    const MaterialLanes& m = q.material;
    const LocalDirections at = q.local();
    // Ward's mean of the cosines lets the albedo grow without bound at grazing angles; their maximum keeps it
    // below ks.
    const Float cosines = m.conserves_energy ? max(at.v.z, at.l.z) : sqrt(at.v.z * at.l.z);
    return m.ks * (gaussian_slopes(at.h, slope_of(m.roughness), slope_of(m.roughness_v)) * (pi_f / 4) *
                   at.l.z / cosines);
  }
  GLINT_INLINE static LaneVec sample(const HighlightQuery& q, const Point2& random) {
    return reflected(-q.local().v, gaussian_normal(random, slope_of(q.material.roughness),
                                                   slope_of(q.material.roughness_v)));
  }
  GLINT_INLINE static Float density(const HighlightQuery& q) {
    return gaussian_density(q.local(), slope_of(q.material.roughness), slope_of(q.material.roughness_v));
  }
  GLINT_INLINE static Float albedo_bound(const SceneTables& /*tables*/, const MaterialLanes& /*m*/,
                                         Mask /*active*/) {
    return 1.0F;
  }
  GLINT_INLINE static Float albedo(const MaterialLanes& m) { return mean(m.ks); }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
