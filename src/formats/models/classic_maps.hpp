#pragma once

#include "formats/models/model.hpp"

namespace glint {

/// MTL, Collada and FBX name images, but not how to use them. This decides by their pixels whether the
/// colours' alpha counts, whether `alpha` blends or cuts, and whether they are pixel art. Blender names all
/// alpha that it shows, and smooths images unless it is told not to.
void settle_classic_maps(Model& model, MaterialDraft& material, bool by_blender);

}  // namespace glint
