#pragma once

#include "shading/material_table.hpp"

// What the materials of the literal models need prepared.
namespace glint {

/// Without the keys that its model reads in a way of its own.
MaterialDraft plain_likeness(MaterialDraft material);
/// Adds what the model needs to the features of that likeness.
Features with_literal_model(Features features, const MaterialDraft& material, Integrator integrator);

/// Gives each record that has a coat its table.
void add_coats(MaterialTable& table);

}  // namespace glint
