#pragma once

#include "integrators/rays/interaction.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The way by which light reaches a point inside a solid through its refracting surface, where no straight
/// shadow ray can go (Hanika, Droske and Fascione, "Manifold Next Event Estimation", 2015).
///
/// There may be several, and the search finds one at most. So a path that leaves the solid and meets a light
/// repeats the search, and keeps all of that light unless it has come the way that is found.
struct RefractedWay {
  /// Stands for the distance of a sun, and leaves room for squares.
  static constexpr float far = 1e9F;

  Mask bent;  ///< The straight way meets such a surface.
  Mask found = no_lanes();
  LaneVec direction = zero();  ///< To the light, inside.
  /// From where it leaves the solid to the light.
  Rays outside{zero(), zero(), 0.0F, 0.0F};
  UInt media_outside = 0U;
  Rgb share = zero();  ///< Of the light's irradiance where it enters.

  /// The rays have unit directions, and end at the light. Where little of it can arrive, the search is mostly
  /// spared, by `random`; with 0 it never is.
  RefractedWay(const SceneTables& tables, const RayPacket& to_light, Float random);
};

/// The part of a light's sample that takes that way, by the density that it has at the start, and the
/// square of how many times `nearer` the light is to the exit. Paths find a broad light well
/// enough, and what is left to them of a small one makes no fireflies.
GLINT_INLINE Float refracted_part(Float density, Float nearer) {
  constexpr float broad = 0.25F;  // Three times that of a light all around.
  return 1.0F - square(broad / max(density / max(nearer, 1.0F), broad));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
