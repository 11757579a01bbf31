#pragma once

#include "shading/models/phong.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Blinn, "Models of Light Reflection for Computer Synthesized Pictures", 1977: the angle is that between the
/// normal and the half vector.
template <>
struct Highlight<ReflectionModel::blinn_phong> : PowerOfCosine {
  GLINT_INLINE static Rgb evaluate(const HighlightQuery& q) {
    return reflectance(q, dot(q.at.n, normalized(q.at.l + q.at.v)));
  }
  GLINT_INLINE static LaneVec sample(const HighlightQuery& q, const Point2& random) {
    return reflected(-q.local().v, power_cosine_direction(random, q.material.exponent));
  }
  GLINT_INLINE static Float density(const HighlightQuery& q) {
    const LocalDirections at = q.local();
    return at.per_light_direction(power_cosine_density(at.h.z, q.material.exponent));
  }
  GLINT_INLINE static Float albedo_bound(const SceneTables& /*tables*/, const MaterialLanes& m,
                                         Mask /*active*/) {
    return min(8.0F / (m.exponent + 1.0F), 2.0F);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
