#pragma once

#include <span>

#include "shading/environment.hpp"
#include "simd/target.hpp"

// Plain values from textures and the environment, for the preparation of a scene.
namespace glint {

GLINT_DECLARE_KERNELS(
    /// The mean of a texture's channels, unfiltered.
    float read_texture(const TextureRecord& texture, Vec3f position, Vec2f uv);
    /// Its colour, likewise, within an object.
    Color read_solid_texture(const TextureRecord& texture, Vec3f position);
    /// The environment's brightness along the row `v` of a panorama, at u = i / (size - 1).
    void read_sky_row(const EnvironmentRecord& environment, float v, std::span<float> brightness))

}  // namespace glint
