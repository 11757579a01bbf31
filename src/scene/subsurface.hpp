#pragma once

#include "scene/material.hpp"

namespace glint {

/// Sets `scattering` and `absorption` so that a thick piece has the `subsurface_color`, and light goes about
/// `radius` between turns. It allows for the material's `ior`, `fresnel` and `anisotropy`.
void set_subsurface(Color radius, Material& material);

}  // namespace glint
