#pragma once

#include <string>

#include "scene/scene.hpp"

namespace glint::cli {

/// What `glint check` prints after a file's name: indented lines, each after a newline.
std::string scene_summary(const SceneDescription& scene);

/// Such as "z" or "-y". Empty if the view is not framed.
std::string up_axis_name(const SceneDescription& scene);

}  // namespace glint::cli
