#pragma once

#include "formats/models/model.hpp"

// glTF's alpha modes. Alpha is `factor` times that of the base colour's texture, which must be decoded.
namespace glint {

/// Cuts the surface away where alpha is below `cutoff`.
void mask_by_alpha(Model& model, Material& material, float factor, float cutoff);

/// Lets 1 - alpha of the light pass straight through.
void blend_by_alpha(Model& model, Material& material, float factor);

}  // namespace glint
