#pragma once

#include <string>

#include "scene/scene.hpp"

namespace glint::cli {

struct PartSummary {
  PartRef node;
  std::uint64_t triangles = 0;
  Bounds bounds;
};

/// Those that have surfaces of their own, as the tree lists them.
std::vector<PartSummary> summarise_parts(const SceneDescription& scene);

/// What `glint check` prints after a file's name: indented lines, each after a newline.
std::string scene_summary(const SceneDescription& scene);

/// Such as "z" or "-y". Empty if the view is not framed.
std::string up_axis_name(const SceneDescription& scene);

}  // namespace glint::cli
