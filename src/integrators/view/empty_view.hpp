#pragma once

#include "base/pixel_area.hpp"
#include "integrators/sample_tracer.hpp"

namespace glint {

/// Whether all samples whose camera ray hits nothing have the same result.
bool has_plain_background(const TraceTask& task);

/// True only if no camera ray of these pixels can hit a surface, whatever its sample. In doubt it is false.
bool sees_nothing(const PreparedScene& scene, const PixelArea& pixels, const std::string& simd);

GLINT_DECLARE_KERNELS(bool sees_nothing(const PreparedScene& scene, const PixelArea& pixels))

}  // namespace glint
