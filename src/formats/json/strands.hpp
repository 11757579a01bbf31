#pragma once

#include "formats/json/materials.hpp"
#include "formats/json/shapes.hpp"
#include "scene/fur.hpp"

namespace glint {

Drawing read_curves(Fields& fields, Assets& assets);

/// The model with its lines as thick as `radius` says.
std::shared_ptr<const Model> with_line_radius(const Model& model, const Json& radius);

/// An object's `fur`: one, or a list of them.
std::vector<std::shared_ptr<const FurStyle>> read_furs(const Json& value, MaterialLibrary& materials);

}  // namespace glint
