#pragma once

#include "scene/material.hpp"

namespace glint::foreign {

/// Sets `absorption` and `scattering`, for each millimetre, to those of a substance such as "Skin1" or
/// "Regular Milk". Returns whether there is one of this name.
bool set_measured_medium(std::string_view name, MaterialDraft& material);

}  // namespace glint::foreign
