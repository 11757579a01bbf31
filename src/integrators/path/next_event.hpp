#pragma once

#include "integrators/lighting/light_sources.hpp"
#include "integrators/path/path_packet.hpp"
#include "integrators/path/scattering.hpp"
#include "shading/haze.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The places of a packet at which paths are spread: all on surfaces, or all within media.
struct Vertices : LitPoints {
  const PathPacket& packet;
  const Interaction& at;
  const LearntRegions& regions;
  Mask last;                     ///< No ray goes on from here to find light by itself.
  const Scattering* scattering;  ///< Null within media.
  const Haze& haze;
};

/// What shadow rays bring to vertices, as they send it back along their rays.
struct DirectLight {
  Rgb diffuse = zero(), glossy = zero();  ///< A medium's is diffuse.
  // As in SurveyStep:
  Float lamps = 0.0F, lamps_offered = 0.0F, sky = 0.0F;
  LaneVec to_sky = zero();

  GLINT_INLINE DirectLight() = default;
};

/// Next-event estimation: a shadow ray to each single light, and to one of the pooled lights, one glowing
/// object and the sky; and the photons nearby. `record` is that of a probed surface, or null.
void gather_direct_light(const BatchTrace& trace, const Vertices& vertices, const Sampler& sampler,
                         ProbedRay* record, DirectLight& light);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
