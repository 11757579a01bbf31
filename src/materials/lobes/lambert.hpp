#pragma once

#include "materials/lobe.hpp"

namespace glint::part {

/// The diffuse lobe. Vertex colours multiply it.
struct Lambert {
  Textured<Color> kd;

  static constexpr LobeTraits traits{"lambert"};
  static void keys(const auto& add) { add(&Lambert::kd, {"kd", "Diffuse reflectance"}); }
  bool operator==(const Lambert&) const = default;
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <>
struct Lobe<part::Lambert> {
  GLINT_INLINE static Rgb evaluate(const LobeQuery& q) { return q.material.kd * dot(q.at.n, q.at.l); }
  GLINT_INLINE static LaneVec sample(const LobeQuery& q, const Point2& random) {
    return q.frame().to_world(cosine_direction(random));
  }
  GLINT_INLINE static Float density(const LobeQuery& q) { return dot(q.at.n, q.at.l) * (1 / pi_f); }
  GLINT_INLINE static Float albedo(const MaterialTerms& m) { return mean(m.kd); }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
