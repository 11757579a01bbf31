#pragma once

#include "integrators/lighting/light_sources.hpp"
#include "integrators/path/path_packet.hpp"
#include "integrators/path/scattering.hpp"
#include "shading/frosted.hpp"
#include "shading/haze.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The frosted lobes of vertices, lit from one side.
struct FrostedSide {
  const Frosted& lobe;
  bool through;
};

/// The places of a packet at which paths are spread: all on surfaces, or all within media.
struct Vertices : LitPoints {
  const PathPacket& packet;
  const Interaction& at;
  const LearntRegions& regions;
  const Scattering* scattering;  ///< Null within media.
  const Haze& haze;
  const FrostedSide* frosted = nullptr;  ///< If given, it is lit in place of the spread part.
};

/// What shadow rays bring to vertices, as they send it back along their rays.
struct DirectLight {
  Rgb diffuse = zero(), glossy = zero();  ///< A medium's is diffuse.

  GLINT_INLINE DirectLight() = default;
};

/// The paths in `alive` leave their surfaces.
struct Departure {
  const Scattering& scattering;
  const Scattering::Bounce& bounce;
  Mask alive;
  Rgb weight;    ///< Of the rays that leave.
  Float chance;  ///< That they had of going on.

  /// The bounce's weight on a white, matte surface.
  GLINT_INLINE Float white_weight(const Surface& surface) const {
    return dot(surface.normal, bounce.direction) * (1 / pi_f) / max(bounce.density, tiny);
  }
};

/// Next-event estimation: a shadow ray to each single light, and to one of the pooled lights, one glowing
/// object and the sky; and the photons nearby.
void gather_direct_light(const BatchTrace& trace, const Vertices& vertices, const Sampler& sampler,
                         DirectLight& light);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
