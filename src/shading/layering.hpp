#pragma once

#include "shading/material_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Lays the highlight over the diffuse terms, which lose the share of light that it reflects towards the
/// viewer, and gives rough facets back the light that they hide from each other. `room` is the share of light
/// that the layers leave, within which the other terms already fit.
void layer_highlight(MaterialLanes& material, Float room);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
