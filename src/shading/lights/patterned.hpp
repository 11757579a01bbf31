#pragma once

#include "base/float_transform.hpp"
#include "shading/lights/spot.hpp"

namespace glint {

struct TextureRecord;

/// A point or a spot that has a measured beam, or shines through an image.
struct PatternedLight : SpotLight {
  struct Pattern {
    FloatTransform to_local;
    std::shared_ptr<const Photometry> photometry;
    LightImage image;
    const TextureRecord* texture;  ///< Null if there is no image.
  };
  std::shared_ptr<const Pattern> pattern;
  float least_cosine;  ///< From its axis, of the directions that the patterns light.

  PatternedLight(const Light& light, const RenderSpace& space, const TextureRecord* texture)
      : SpotLight(light, space),
        pattern(std::make_shared<const Pattern>(Pattern{FloatTransform(light.to_pattern()), light.photometry,
                                                        light.image.value_or(LightImage{}), texture})) {
    if (light.type == Light::Type::point) cos_cutoff = -2;
    least_cosine = static_cast<float>(std::cos(light.pattern_reach()) - 1e-4);
  }

  LightBound bound(float brightness) const {
    LightBound cone = SpotLight::bound(brightness);
    cone.least_cosine = std::max(cone.least_cosine, least_cosine);
    return cone;
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What multiplies the light that leaves in these unit directions.
Rgb pattern_towards(const PatternedLight& light, const LaneVec& direction, Mask active);

inline HWY_NOINLINE void sample_kind(const PatternedLight& light, Color color, const LaneVec& point,
                                     const Point2& random, LightSample& sample) {
  sample_kind(static_cast<const SpotLight&>(light), color, point, random, sample);
  sample.color = sample.color * pattern_towards(light, -sample.direction, max_component(sample.color) > 0.0F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
