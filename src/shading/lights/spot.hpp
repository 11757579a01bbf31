#pragma once

#include "shading/lights/point.hpp"

namespace glint {

struct SpotLight : PointLight {
  Vec3f direction;
  float exponent;
  float cos_cutoff, cos_full;  ///< It fades between these.
  Light::Ramp ramp;
  float cutoff_turns, softness_turns;

  SpotLight(const Light& light, const RenderSpace& space)
      : PointLight(light, space),
        direction(light.direction.as<float>()),
        exponent(static_cast<float>(light.exponent)),
        cos_cutoff(light.cutoff >= 180 && (light.ramp != Light::Ramp::linear || light.softness == 0)
                       ? -2
                       : static_cast<float>(std::cos(radians(light.cutoff)))),
        cos_full(static_cast<float>(std::cos(radians(std::max(0.0, light.cutoff - light.softness))))),
        ramp(light.ramp),
        cutoff_turns(static_cast<float>(light.cutoff / 360)),
        softness_turns(static_cast<float>(std::max(light.softness, 1e-9) / 360)) {}

  LightBound bound(float brightness) const {
    LightBound cone = PointLight::bound(brightness);
    cone.axis = direction;
    cone.spread = 0;
    cone.least_cosine = exponent > 0 ? std::max(cos_cutoff, 0.0F) : cos_cutoff;
    return cone;
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

inline HWY_NOINLINE Float ramp_by_angle(const SpotLight& light, Float cosine) {
  const Float turns = atan2_turns(sqrt(max((1.0F - cosine) * (1.0F + cosine), 0.0F)), cosine);
  return saturate((light.cutoff_turns - turns) / light.softness_turns);
}

/// `cosine` is that of the angle from the spot's axis.
GLINT_INLINE Float intensity(const SpotLight& light, Float cosine) {
  Float factor = light.exponent > 0 ? pow(min(cosine, 1.0F), light.exponent) : 1.0F;
  if (light.cos_full > light.cos_cutoff && light.cos_cutoff >= -1) {
    const Float t = saturate((cosine - light.cos_cutoff) / (light.cos_full - light.cos_cutoff));
    switch (light.ramp) {
      case Light::Ramp::smooth: factor *= t * t * (3.0F - 2.0F * t); break;
      case Light::Ramp::squared: factor *= t * t; break;
      case Light::Ramp::quartic: factor *= square(t * t); break;
      case Light::Ramp::linear: factor *= ramp_by_angle(light, cosine);
    }
  }
  return select(cosine >= light.cos_cutoff, factor, 0.0F);
}

GLINT_INLINE void sample_kind(const SpotLight& light, Color color, const LaneVec& point, const Point2& random,
                              LightSample& sample) {
  sample_kind(static_cast<const PointLight&>(light), color, point, random, sample);
  sample.color = sample.color * intensity(light, -dot(sample.direction, LaneVec(light.direction)));
}

GLINT_INLINE PhotonOrigin photon_origin(const SpotLight& light, const Point2& /*random*/) {
  return {light.position, light.direction};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
