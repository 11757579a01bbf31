#pragma once

#include <string>

#include "scene/scene.hpp"

// The parts of a scene, one line each. Features that are switched off are left out.
namespace glint::cli {

/// "(1, 2, 3)".
std::string point_text(Vec3 point);
/// Like a point, but one number for a grey.
std::string color_text(Color color);

std::string describe_image(const RenderSettings& settings);
std::string describe_integrator(const RenderSettings& settings);
std::string describe_display(const Display& display);
std::string describe_camera(const Camera& camera);
std::string describe_environment(const Environment& environment);
std::string describe_light(const Light& light);
std::string describe_material(const Material& material);
std::string describe_grid(const Grid& grid);
std::string describe_texture(const Texture& texture);

}  // namespace glint::cli
