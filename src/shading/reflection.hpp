#pragma once

#include "shading/material_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

using DiffuseLobe = Lobe<part::Lambert>;

Rgb shaped_diffuse_color(const MaterialLanes& material, const Directions& at, Mask active);

/// pi f of the diffuse term: `kd`, unless it depends on the directions.
GLINT_INLINE Rgb diffuse_color(const MaterialLanes& material, const Directions& at, Mask active) {
  return material.uses(feature::shaped_diffuse) ? shaped_diffuse_color(material, at, active) : material.kd;
}

// A material's highlight is the lobe of its model, and those of its layers.

/// The specular term for a light of colour 1: pi f (n.l), where f is the BRDF. n.l must be above 0.
Rgb highlight(const MaterialLanes& material, const Directions& at, Mask active);

/// Scales a material that would reflect more light than it receives, and lays its highlight over its base.
void conserve_energy(MaterialLanes& material);

/// A rough estimate of the share of light that the highlight reflects. Needs one, and conserve_energy.
Float highlight_albedo(const MaterialLanes& material);

/// A direction to the light that favours the highlight. It may lie below the surface.
LaneVec sample_highlight(const MaterialLanes& material, const LaneVec& n, const LaneVec& v, Point2 random,
                         Mask active);

/// The density, by solid angle, with which sample_highlight returns `at.l`.
Float highlight_density(const MaterialLanes& material, const Directions& at, Mask active);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
