#pragma once

#include "shading/models/model.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// No highlight at all.
template <>
struct Highlight<ReflectionModel::lambert> {
  GLINT_INLINE static Rgb evaluate(const HighlightQuery& /*q*/) { return zero(); }
  GLINT_INLINE static LaneVec sample(const HighlightQuery& /*q*/, const Point2& random) {
    return cosine_direction(random);
  }
  GLINT_INLINE static Float density(const HighlightQuery& q) { return q.local().l.z * (1 / pi_f); }
  GLINT_INLINE static Float albedo_bound(const SceneTables& /*tables*/, const MaterialLanes& /*m*/,
                                         Mask /*active*/) {
    return 1.0F;
  }
  GLINT_INLINE static Float albedo(const MaterialLanes& /*m*/) { return 0.0F; }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
