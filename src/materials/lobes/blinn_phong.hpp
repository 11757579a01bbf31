#pragma once

#include "materials/lobes/phong.hpp"

namespace glint::part {

/// Blinn, "Models of Light Reflection for Computer Synthesized Pictures", 1977: the angle is that between the
/// normal and the half vector.
struct BlinnPhong {
  static constexpr LobeTraits traits{"blinn_phong"};
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::BlinnPhong> : PowerOfCosine {
  GLINT_INLINE static Rgb evaluate(const LobeQuery& q) {
    return reflectance(q, dot(q.at.n, normalized(q.at.l + q.at.v)));
  }
  GLINT_INLINE static LaneVec sample(const LobeQuery& q, const Point2& random) {
    return q.reflected_by(q.frame(), power_cosine_direction(random, q.material.exponent));
  }
  GLINT_INLINE static Float density(const LobeQuery& q) {
    const LocalDirections at = q.within(q.frame());
    return at.per_light_direction(power_cosine_density(at.h.z, q.material.exponent));
  }
  GLINT_INLINE static Float albedo_bound(const MaterialTerms& m) {
    return min(8.0F / (m.exponent + 1.0F), 2.0F);
  }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
