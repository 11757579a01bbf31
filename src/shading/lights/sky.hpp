#pragma once

#include "bvh/render_space.hpp"
#include "shading/lights/light_bound.hpp"

namespace glint {

/// A daylight sky without its sun. Only Whitted has it: paths find the environment itself.
struct SkyLight {
  std::shared_ptr<const SkyModel> model;

  static constexpr bool has_surface = false;

  SkyLight(const Light& light, const RenderSpace& /*space*/) : model(light.sky) {}
  static bool has_size() { return true; }
  static LightBound bound(float brightness) { return {.steady = brightness}; }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shading/lights/light_sample.hpp"
#include "shading/sky.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Evenly over all directions, for points that have no normal.
GLINT_INLINE void sample_kind(const SkyLight& sky, Color /*color*/, const LaneVec& /*point*/,
                              const Point2& random, LightSample& sample) {
  sample.direction = Frame::around(sky.model->up).to_world(cone_direction(random, 2.0F));
  sample.distance = render_reach;
  sample.density = 0.0F;
  sample.color = sky_radiance(*sky.model, sample.direction) * 4.0F;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
