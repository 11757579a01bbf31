#pragma once

#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The MediumStack of the closed transparent solids that points lie in: those that a ray leaves without
/// having entered them, whichever way it goes. The atmosphere lies around them.
UInt enclosing_media(const SceneTables& tables, const LaneVec& points, Mask active);

/// The index of refraction of what fills each MediumStack.
Float ior_within(const SceneTables& tables, UInt media, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
