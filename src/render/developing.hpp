#pragma once

#include <string>

#include "base/pixel_area.hpp"
#include "denoise/recipes.hpp"
#include "film/canvas.hpp"
#include "film/passes.hpp"
#include "glint/image.hpp"
#include "prepare/prepared_scene.hpp"

// What happens between the last tile and the finished picture: denoising, edges, dimensions and the backdrop.
namespace glint {

/// Whether the tiles of this pass are not yet the picture.
bool needs_developing(const RenderSettings& settings, Pass pass);

/// Whether its samples leave the background out.
bool has_alpha(const RenderSettings& settings, Pass pass);

/// What a pixel of its tiles holds, and how many floats that takes.
std::vector<Channel> film_channels(const RenderSettings& settings, Pass pass);
int traced_channels(const RenderSettings& settings, Pass pass);

/// How a negative is stored. `blurred_view` is as in DenoiseOptions.
NegativeForm negative_form(const RenderSettings& settings, bool blurred_view);
bool has_blurred_view(const PreparedScene& scene);
Pace denoising_pace(const RenderSettings& settings);

/// The picture of the colour pass. Only `area` is made, from the part of `traced` that denoiser_input names.
Image develop_picture(const Canvas& traced, const PixelArea& area, const PreparedScene& scene,
                      const std::string& simd);

}  // namespace glint
