#pragma once

#include "integrators/rays/interaction.hpp"

// How the path tracer aims at sources of light that it has to choose among.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Points that look for light. The normal is zero within a medium.
struct LitPoints {
  const LaneVec& point;
  const LaneVec& normal;
  Mask active;
};

/// Where an emitter is at the time of the ray in `lane`.
GLINT_INLINE Emitter as_placed(const Emitter& emitter, const Geometry& geometry, int lane) {
  return geometry.glides ? glided(emitter, geometry, glide_shares(geometry)[lane]) : emitter;
}

/// A place on a glowing object.
void sample_emitter(const PreparedScene& scene, const LitPoints& at, const Sampler& sampler,
                    LightSample& sample);

/// The density by solid angle with which sample_emitter gets to the point `t` along a unit direction, on the
/// emitter of the given index. Its true normal there faces the ray.
Float emitter_density(const PreparedScene& scene, UInt index, const LitPoints& from, const LaneVec& direction,
                      Float t, const LaneVec& facing);

/// A hit that has not been spread before picks this many of the pooled lights, and later ones pick one.
inline constexpr std::uint32_t first_picks = 4;

/// Pick `part` of a place on one of the pooled lights, whose index among the scene's it returns. The sample's
/// density is that of all `picks` together.
UInt sample_pooled_light(const PreparedScene& scene, const LitPoints& at, const Sampler& sampler,
                         std::uint32_t part, Float picks, LightSample& sample);

/// A place in the panorama, chosen by brightness. The table must not be empty.
Point2 place_in_sky(const SkyTable& sky, const Point2& random);
/// The light from such a place.
void sample_sky(const SkyTable& sky, const EnvironmentRecord& environment, const Point2& random, Mask active,
                LightSample& sample);
GLINT_INLINE void sample_sky(const PreparedScene& scene, const Point2& random, Mask active,
                             LightSample& sample) {
  sample_sky(scene.sky, scene.tables.environment, random, active, sample);
}

/// The share of the sky's radiance that lies within PhotonSenders::sky_limit.
GLINT_INLINE Float share_within(float limit, const Rgb& radiance) {
  return min(limit / max(mean(radiance), tiny), 1.0F);
}

Float sky_density(const SkyTable& sky, const LaneVec& direction, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
