#pragma once

#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The light that reaches points inside a solid through its refracting surface, where no straight shadow ray
/// can go. The surface is taken as flat around the place where the light comes in. That is exact for a slab
/// under a sun, and close for wax or milk, where light gets no deeper than the surface is flat.
struct RefractedLight {
  Mask tried = no_lanes();     ///< The rays whose straight way first meets such a surface.
  LaneVec direction = zero();  ///< To the light, inside.
  Rgb share = zero();          ///< Of the light's irradiance.

  GLINT_INLINE RefractedLight() = default;

  /// `to_light` have unit directions, and end at the light.
  void find(const SceneTables& tables, const Rays& to_light, UInt media, Mask active);
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
