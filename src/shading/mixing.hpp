#pragma once

#include "shading/material_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Which material a hit has, where that depends on its side or on chance. A mix follows one of its two, as
/// often as its weight says, so on average it is their exact blend.
class MaterialChoice {
 public:
  /// Sets the surface's `material` to that which is no mix, and its `inside` to the side as that sees it. The
  /// mixes on the way add their relief. `random` is as for describe_material.
  MaterialChoice(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width, Float random,
                 Surface& surface);

  /// Once the chosen materials are described.
  void apply(const Surface& surface, MaterialLanes& m) const;

 private:
  /// Returns those of the lanes that have met a mix, and moved on to one of its materials.
  Mask step(const SceneTables& tables, const Rays& rays, const Hits& hits, Mask active, Surface& surface);

  Float random_;
  LaneVec smooth_normal_;  ///< Before any relief.
  Mask black_ = no_lanes(), unlit_ = no_lanes(), absent_ = no_lanes(), shadowed_ = no_lanes();
  Mask mixed_ = no_lanes();
  Rgb glow_ = zero();  ///< That of the mixes themselves.
  UInt medium_ = 0U;   ///< That of the outermost mix.
};

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
