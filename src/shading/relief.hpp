#pragma once

#include "shading/material_textures.hpp"

// Normal maps and bump maps.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// x and y are the directions in which u and v grow, square to `normal`.
Frame tangent_frame(const LaneVec& u_gradient, const LaneVec& v_gradient, const LaneVec& normal);

/// The frame with a mesh's own tangents, where it has any. Its z is the normal on the outer side.
Frame with_own_tangent(const Frame& outward, const Coordinates& at);

/// `normal`, which faces the ray, as the two maps tilt it in the lanes of the textures' group.
LaneVec with_relief(const TexturedHits& at, MaterialTextures& textures, const part::Relief& relief,
                    const LaneVec& normal);

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
