#pragma once

#include "formats/models/model.hpp"

namespace glint {

/// Exporters write a face with two different sides as two faces back to back, of which rounding would pick
/// one. This makes each single-sided, so that a ray finds the one that faces it.
void part_twin_faces(Model& model);

}  // namespace glint
