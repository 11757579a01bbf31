#pragma once

#include "shading/material_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Unit vectors at a lit point: the normal, back along the ray, and to the light.
struct Directions {
  LaneVec n, v, l;
};

/// The specular term for a light of colour 1: pi f (n.l), where f is the BRDF. n.l must be above 0.
Rgb highlight(const SceneTables& tables, const MaterialLanes& material, const Directions& at, Mask active);

/// Scales a material that would reflect more light than it receives, and makes its highlight reciprocal.
void conserve_energy(const SceneTables& tables, Mask active, MaterialLanes& material);

/// A rough estimate of the share of light that the highlight reflects. Needs conserve_energy.
Float highlight_albedo(const MaterialLanes& material);

/// A direction to the light that favours the highlight. It may lie below the surface.
LaneVec sample_highlight(const SceneTables& tables, const MaterialLanes& material, const LaneVec& n,
                         const LaneVec& v, const Point2& random, Mask active);

/// The density, by solid angle, with which sample_highlight returns `at.l`.
Float highlight_density(const SceneTables& tables, const MaterialLanes& material, const Directions& at,
                        Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
