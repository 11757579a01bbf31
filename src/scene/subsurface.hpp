#pragma once

#include "scene/material.hpp"

namespace glint {

/// Sets `scattering` and `absorption` so that a thick piece looks as `subsurface` says.
/// It allows for the material's `ior`, `fresnel` and `anisotropy`.
void set_subsurface(MaterialDraft& material);

}  // namespace glint
