#pragma once

#include "bvh/render_space.hpp"
#include "shading/lights/light_bound.hpp"

namespace glint {

struct PointLight {
  Vec3f position;
  Vec3f attenuation;  ///< For distances in render space.
  float per_range;    ///< 0 if it has none.

  static constexpr bool has_surface = false;

  PointLight(const Light& light, const RenderSpace& space)
      : position(space.point(light.position, light.name_in_errors())),
        attenuation(
            (light.attenuation * Vec3{1, 1 / space.scale, 1 / (space.scale * space.scale)}).as<float>()),
        per_range(light.range > 0 ? static_cast<float>(1 / std::max(light.range * space.scale, 1e-18)) : 0) {}
  static bool has_size() { return false; }
  Vec3f center() const { return position; }
  /// Goes by the term of the attenuation that rules at a distance of 1, which is about the size of the scene.
  LightBound bound(float brightness) const {
    const float square_term = attenuation.y / 2 + attenuation.z, rest = attenuation.x + attenuation.y / 2;
    if (square_term <= rest)
      return {.center = position, .steady = brightness / std::max(square_term + rest, 1e-20F)};
    return {.center = position, .falling = brightness / square_term, .softening = rest / square_term};
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shading/lights/light_sample.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

GLINT_INLINE Float attenuation_at(const PointLight& light, Float distance) {
  return max(light.attenuation.x + distance * (light.attenuation.y + distance * light.attenuation.z), tiny);
}

/// The window that KHR_lights_punctual recommends.
GLINT_INLINE Float within_range(const PointLight& light, Float distance) {
  return 1.0F - square(square(min(distance * light.per_range, 1.0F)));
}

GLINT_INLINE void sample_kind(const PointLight& light, Color color, const LaneVec& point,
                              const Point2& /*random*/, LightSample& sample) {
  sample.density = 0.0F;
  sample.color = color;
  sample.aim(LaneVec(light.position) - point);
  if (light.attenuation != Vec3f{1, 0, 0})
    sample.color = sample.color * (1.0F / attenuation_at(light, sample.distance));
  if (light.per_range > 0) sample.color = sample.color * within_range(light, sample.distance);
}

GLINT_INLINE PhotonOrigin photon_origin(const PointLight& light, const Point2& /*random*/) {
  return {light.position, zero()};
}
GLINT_INLINE Float intensity(const PointLight& /*light*/, Float /*cosine*/) { return 1.0F; }
/// Photons thin out with the square of the distance by themselves; the light may ask for another law.
GLINT_INLINE Float photon_gain(const PointLight& light, Float travelled) {
  return square(travelled) / attenuation_at(light, travelled) * within_range(light, travelled);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
