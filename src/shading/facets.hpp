#pragma once

#include "shading/material_lanes.hpp"
#include "shading/material_textures.hpp"

// What a highlight's facets are made of, and how they show their surroundings where no glossy bounce does.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Fills in conductors, films and the rest of feature::special_facets.
void read_facets(const TexturedHits& at, MaterialLanes& material);

/// Turns the `metallic` share of `kd` into metal.
void apply_metallic(MaterialLanes& material);

/// Gives the terms that the same metal would have by `metallic`.
void apply_metal_by_ks(MaterialLanes& material);

/// Moves Fresnel's share of the light from a smooth plastic's base to its mirror.
void add_plastic_mirror(MaterialLanes& material);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
