#pragma once

#include "formats/models/model.hpp"

// glTF's alpha modes. The base colour's texture must be decoded.
namespace glint {

/// Alpha is the product of these and of the alpha of the base colour's texture.
struct GltfAlpha {
  float factor = 1;
  bool of_vertices = false;
};

/// Cuts the surface away where alpha is below `cutoff`.
void mask_by_alpha(Model& model, MaterialDraft& material, GltfAlpha alpha, float cutoff);

/// Lets 1 - alpha of the light pass straight through.
void blend_by_alpha(Model& model, MaterialDraft& material, GltfAlpha alpha);

}  // namespace glint
