#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The scattering medium that each ray is in, if any. Lengths are in render space.
struct Haze {
  Mask within = no_lanes();
  Rgb extinction, scattering;  ///< Only if any lane is `within`, as is the next.
  Float anisotropy;

  GLINT_INLINE Haze() = default;

  void find(const SceneTables& tables, UInt media, Mask active);

  /// Henyey and Greenstein's phase function: the density by solid angle of a turn by the angle of this
  /// cosine.
  Float phase(Float cosine) const;
  /// A unit direction by that density.
  LaneVec turned(const LaneVec& direction, const Point2& random) const;
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
