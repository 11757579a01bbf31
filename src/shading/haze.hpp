#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The scattering medium that each ray is in, if any. All but `within` is there only if any lane is. The
/// functions are those of media/medium.hpp.
struct Haze {
  Mask within = no_lanes();
  Rgb extinction, scattering;
  LaneGroups<Medium> media;
  /// The rays that a volume scatters instead, and if there are any its anisotropy.
  Mask in_volume = no_lanes();
  Float volume_anisotropy;

  GLINT_INLINE Haze() = default;

  void find(const SceneTables& tables, UInt stacks, Mask active);

  Rgb transmittance(const Stretch& way) const;
  Float distance(const Stretch& way, const Rgb& channel_chance, const Point2& random) const;
  Rgb density(const Stretch& way) const;
  Float phase(Float cosine) const;
  LaneVec turned(const LaneVec& direction, const Point2& random) const;
};

/// The share of light that is left along `way` within the MediumStacks. Lanes in `leaving` end on the inner
/// side of `material`, so they are within that, even if they never entered it.
Rgb transmittance(const SceneTables& tables, UInt stacks, const Stretch& way, Mask active, Mask leaving,
                  UInt material);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
