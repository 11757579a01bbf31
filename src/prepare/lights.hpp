#pragma once

#include "shading/environment.hpp"
#include "shading/light_table.hpp"

namespace glint {

/// Throws Error.
std::vector<LightRecord> prepare_lights(const std::vector<Light>& lights, const RenderSpace& space);
EnvironmentRecord prepare_environment(const Environment& environment);

}  // namespace glint
