#pragma once

#include <string>

#include "base/pixel_area.hpp"
#include "glint/image.hpp"
#include "integrators/results.hpp"
#include "prepare/prepared_scene.hpp"

// What happens between the last tile and the finished picture: denoising, edges and the backdrop.
namespace glint {

/// Whether the tiles of this pass are not yet the picture.
bool needs_developing(const RenderSettings& settings, Pass pass);

/// The floats that a pixel of a tile has.
int traced_channels(const RenderSettings& settings, Pass pass);

/// The picture of the colour pass. Only `area` is made, from the part of `traced` that denoiser_input names.
Image develop_picture(const Image& traced, const PixelArea& area, const PreparedScene& scene,
                      const std::string& simd);

}  // namespace glint
