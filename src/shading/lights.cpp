#include "shading/lights.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE Mask meet_light(const LightRecord& light, const Rays& rays, Mask active, Float& t,
                             Float& density) {
  t = density = 0.0F;
  active &= with_kind(light.kind, [&]<typename Kind>(const Kind& kind) GLINT_LAMBDA {
    if constexpr (Kind::has_surface) {
      return meet_kind(kind, rays, t, density);
    } else {
      return no_lanes();
    }
  });
  return active & (t > rays.t_min);
}

}  // namespace

Mask find_soft_light(const LightRecord& light, const LaneVec& point, const LaneVec& direction, Mask active,
                     LightSample& sample) {
  if (const DirectionalLight* sun = light.sun()) {
    sample = {direction, render_reach, sun->spread(light.color), sun_density(*sun)};
    return active & points_at_sun(*sun, direction);
  }
  Float density;
  active = meet_light(light, {point, direction, 0.0F, render_reach}, active, sample.distance, density);
  sample.direction = direction;
  sample.set_radiance(light.color, density, active);
  return active;
}

Mask pass_through_light(const LightRecord& light, const Rays& rays, Mask active, Float& t, Float& density) {
  active = meet_light(light, rays, active, t, density);
  return active & (t * (1 - light_gap) <= rays.t_max);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
