#pragma once

#include "base/pixel_area.hpp"
#include "formats/json/fields.hpp"
#include "glint/compare.hpp"
#include "scene/scene.hpp"

namespace glint {

/// Reads a `render` block over `settings`. `aspect` is the shape that the camera asks for, if any.
void read_settings(Fields& fields, const Camera& camera, std::optional<double> aspect,
                   RenderSettings& settings);

DepthCue to_depth_cue(const Json& value);

/// true, false or an object.
std::optional<AmbientOcclusion> to_ambient_occlusion(const Json& value);

/// These two, in this order, read a `test` block.
std::vector<PixelArea> read_ignored_areas(Fields& fields);
Tolerances read_tolerances(Fields& fields);

}  // namespace glint
