#pragma once

#include "shading/material_table.hpp"

namespace glint {

/// `scale` is that of render space.
MaterialTable prepare_materials(const SceneDescription& scene, double scale);

}  // namespace glint
