#pragma once

#include "shading/material_lanes.hpp"
#include "shading/material_textures.hpp"

// The models that follow other renderers' formulas to the letter.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Fills in their lobes, and turns `kd`, `km` and `kt` into what this view sees of them.
void read_literal_models(const TexturedHits& at, MaterialLanes& m);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
