#pragma once

#include "bvh/trace.hpp"
#include "shading/light_table.hpp"
#include "shading/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A shadow ray stops this share short of its light, which may lie on a surface.
inline constexpr float light_gap = 0x1p-12F;

/// Light that arrives at a point from one direction, unless something is in the way.
struct LightSample {
  Vec direction;   ///< Unit length, to the light.
  Float distance;  ///< render_reach for a light at infinity.
  /// What a white diffuse surface that faces the light would show, on average over samples.
  Rgb color;
  /// By solid angle; 0 if no ray could hit this light by chance.
  Float density;

  /// For radiance that was found with the given density.
  GLINT_INLINE void set_radiance(const Rgb& radiance, Float by_density, Mask valid) {
    density = select(valid, by_density, 0.0F);
    color = radiance * select(valid & (by_density > tiny), (1 / pi_f) / by_density, 0.0F);
  }
  GLINT_INLINE void aim(const Vec& offset) {
    distance = length(offset);
    direction = offset * (1.0F / max(distance, tiny));
  }
};

/// Veach's power heuristic: the weight of a sample that `own` found and `other` might have.
GLINT_INLINE Float power_heuristic(Float own, Float other) {
  return 1.0F / (1.0F + square(min(other / max(own, tiny), 1e15F)));
}

/// `cosine` is that of the angle from the spot's axis.
GLINT_INLINE Float spot_factor(const LightRecord& light, Float cosine) {
  Float factor = light.exponent > 0 ? pow(min(cosine, 1.0F), light.exponent) : 1.0F;
  if (light.cos_full > light.cos_cutoff && light.cos_cutoff >= -1) {
    const Float t = saturate((cosine - light.cos_cutoff) / (light.cos_full - light.cos_cutoff));
    factor *= t * t * (3.0F - 2.0F * t);
  }
  return select(cosine >= light.cos_cutoff, factor, 0.0F);
}

GLINT_INLINE Float attenuation_at(const LightRecord& light, Float distance) {
  return max(light.attenuation.x + distance * (light.attenuation.y + distance * light.attenuation.z), tiny);
}

/// For a light of no size.
GLINT_INLINE void sample_sharp_light(const LightRecord& light, const Vec& point, LightSample& sample) {
  sample.density = 0.0F;
  sample.color = light.color;
  if (light.type == Light::Type::directional) {
    sample.direction = -light.direction;
    sample.distance = render_reach;
    return;
  }
  sample.aim(Vec(light.position) - point);
  if (light.attenuation != Vec3f{1, 0, 0})
    sample.color = sample.color * (1.0F / attenuation_at(light, sample.distance));
  if (light.type == Light::Type::spot)
    sample.color = sample.color * spot_factor(light, -dot(sample.direction, Vec(light.direction)));
}

/// For a sun, an area or a sphere.
void sample_soft_light(const LightRecord& light, const Vec& point, const Point2& random, LightSample& sample);

/// Aims the sample evenly at the part of a sphere that a point outside it sees, and returns the density.
Float aim_at_sphere(const Vec& to_center, Float radius, const Point2& random, LightSample& sample);

GLINT_INLINE float sun_density(const LightRecord& light) {
  return 0.5F / pi_f / std::max(light.sun_cap, tiny);
}

/// The reverse of sample_soft_light: the unit directions that meet the light, and the samples that lie there.
/// The density of a sun's is filled in too.
Mask find_soft_light(const LightRecord& light, const Vec& point, const Vec& direction, Mask active,
                     LightSample& sample);

/// The rays that pass through the shining side of an area or sphere light before `t_max`, and the density
/// with which sample_soft_light finds their directions.
Mask pass_through_light(const LightRecord& light, const Rays& rays, Float t_max, Mask active, Float& density);

/// What rays in these unit directions see if they hit nothing.
Rgb environment_radiance(const EnvironmentRecord& environment, const Vec& direction, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
