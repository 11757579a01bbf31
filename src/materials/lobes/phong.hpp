#pragma once

#include "materials/lobe.hpp"

namespace glint::part {

inline constexpr Range exponent_range{0, 1e9};

/// Phong, "Illumination for Computer Generated Pictures", 1975: the angle is that from the mirror direction.
struct Phong {
  static constexpr LobeTraits traits{"phong"};
};

}  // namespace glint::part

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// ks times a power of a cosine.
struct PowerOfCosine {
  GLINT_INLINE static Rgb reflectance(const LobeQuery& q, Float cosine) {
    // Most hits lie outside a highlight. As ln x <= x - 1, pow gives exactly 0 for them.
    const Float exponent = q.material.exponent;
    const Mask outside = (exponent * (1.0F - cosine) > 42.0F) | ((cosine <= 0.0F) & (exponent > 0.0F));
    Float lobe = none(except(q.active, outside)) ? 0.0F : pow(min(cosine, 1.0F), exponent);
    if (q.material.conserves_energy) {
      const Float cos_l = dot(q.at.n, q.at.l);
      lobe *= cos_l / max(max(cos_l, dot(q.at.n, q.at.v)), tiny);
    }
    return q.material.ks * lobe;
  }
};

template <>
struct Lobe<part::Phong> : PowerOfCosine {
  GLINT_INLINE static LaneVec mirrored(const LaneVec& v) { return {-v.x, -v.y, v.z}; }

  GLINT_INLINE static Rgb evaluate(const LobeQuery& q) {
    return reflectance(q, 2.0F * dot(q.at.n, q.at.l) * dot(q.at.n, q.at.v) - dot(q.at.l, q.at.v));
  }
  GLINT_INLINE static LaneVec sample(const LobeQuery& q, const Point2& random) {
    const Frame frame = q.frame(), about_mirror = Frame::around(mirrored(q.within(frame).v));
    return frame.to_world(about_mirror.to_world(power_cosine_direction(random, q.material.exponent)));
  }
  GLINT_INLINE static Float density(const LobeQuery& q) {
    const LocalDirections at = q.within(q.frame());
    return power_cosine_density(dot(mirrored(at.v), at.l), q.material.exponent);
  }
  GLINT_INLINE static Float albedo_bound(const MaterialTerms& m) { return 2.0F / (m.exponent + 1.0F); }
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
