#pragma once

#include "shading/light_table.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// `random` is read only if the light has a size.
GLINT_INLINE void sample_light(const LightRecord& light, const LaneVec& point, const Point2& random,
                               LightSample& sample) {
  with_kind(light.kind,
            [&](const auto& kind) GLINT_LAMBDA { sample_kind(kind, light.color, point, random, sample); });
}

/// Calls body(kind) unless the light is a sun or a sky, for which it gives `for_sun`.
template <typename Result, typename Body>
GLINT_INLINE Result with_lamp(const LightRecord& light, const Result& for_sun, const Body& body) {
  return with_kind(light.kind, [&]<typename Kind>(const Kind& kind) GLINT_LAMBDA -> Result {
    if constexpr (std::is_same_v<Kind, DirectionalLight> || std::is_same_v<Kind, SkyLight>) {
      return for_sun;
    } else {
      return body(kind);
    }
  });
}

/// The reverse of sample_light: the unit directions that meet the light, and the samples that lie there.
/// The density of a sun's is filled in too.
Mask find_soft_light(const LightRecord& light, const LaneVec& point, const LaneVec& direction, Mask active,
                     LightSample& sample);

/// The rays that pass through the shining side of a light, where they do, and the density with which
/// sample_light finds their directions.
Mask pass_through_light(const LightRecord& light, const Rays& rays, Mask active, Float& t, Float& density);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
