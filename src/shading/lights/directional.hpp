#pragma once

#include "bvh/render_space.hpp"
#include "shading/lights/light_bound.hpp"

namespace glint {

/// A sun: parallel light from infinitely far away, or a cone of it.
struct DirectionalLight {
  Vec3f direction;  ///< The way the light travels.
  float cap;        ///< 1 - cos of its angular radius.

  static constexpr bool has_surface = false;

  DirectionalLight(const Light& light, const RenderSpace& /*space*/)
      : direction(light.direction.as<float>()),
        cap(static_cast<float>(1 - std::cos(radians(light.angle / 2)))) {}
  bool has_size() const { return cap > 0; }
  /// Over the mean cosine, so that a sun of any size lights a surface that faces it alike.
  Color spread(Color color) const { return color / (1 - cap / 2); }
  /// As a lamp so far away that all of a scene sees it in one direction.
  LightBound bound(float brightness) const {
    constexpr float far = 1e9F;
    return {
        .center = direction * -far, .half_size = Vec3f::all(far * std::sqrt(2 * cap)), .steady = brightness};
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shading/lights/light_sample.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

GLINT_INLINE float sun_density(const DirectionalLight& sun) { return 0.5F / pi_f / std::max(sun.cap, tiny); }

GLINT_INLINE void sample_kind(const DirectionalLight& sun, Color color, const LaneVec& /*point*/,
                              const Point2& random, LightSample& sample) {
  sample.direction = sun.has_size() ? Frame::around(-sun.direction).to_world(cone_direction(random, sun.cap))
                                    : -sun.direction;
  sample.distance = render_reach;
  sample.density = 0.0F;
  sample.color = sun.spread(color);
}

/// The unit directions that lie within the sun's disc.
GLINT_INLINE Mask points_at_sun(const DirectionalLight& sun, const LaneVec& direction) {
  const LaneVec chord = direction + LaneVec(sun.direction);
  return 0.5F * dot(chord, chord) <= sun.cap;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
