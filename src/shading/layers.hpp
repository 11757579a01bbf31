#pragma once

#include "shading/material_textures.hpp"
#include "shading/reflection.hpp"
#include "shading/specular.hpp"

// A clearcoat over a sheen over the rest of the material, as glTF layers them. Each takes its share of the
// light for the direction of view, and leaves the rest to what lies below, so together they make none.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Fills in the material's layers, and dims the terms below them. The coat must have the surface's normal as
/// it was before any relief.
void apply_layers(const TexturedHits& at, MaterialLanes& material);

// These extend the functions of shading/reflection.hpp. Each takes the result for the material below.

Rgb layered_highlight(const MaterialLanes& material, const Directions& at, const Rgb& below);
Float layered_density(const MaterialLanes& material, const Directions& at, Float below);
Float layered_albedo(const MaterialLanes& material, Float below);

/// The random point for the material below, which layered_sample leaves the rest of the unit square.
Point2 point_below_layers(const MaterialLanes& material, const Point2& random);
LaneVec layered_sample(const MaterialLanes& material, const LaneVec& n, const LaneVec& v,
                       const Point2& random, const LaneVec& below);

/// For integrators that follow no glossy bounces: lets the mirror ray show what the coat reflects. Where the
/// material below is a mirror too, the ray is that of either, at random.
void add_coat_mirror(const Surface& surface, const MaterialLanes& material, const LaneVec& direction,
                     const Sampler& sampler, SpecularRays& rays);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
