#pragma once

#include "shading/environment.hpp"
#include "shading/light_table.hpp"
#include "shading/light_tree.hpp"

namespace glint {

/// A scene's lights by their indices: the few that a hit looks at each, and the many that a tree sorts out.
struct LightGroups {
  std::vector<std::uint32_t> single, pooled;
  LightTree tree;  ///< Its sources are those of `pooled`.
  /// Whether any of `pooled` has a surface, is visible, or leaves some directions dark.
  bool has_surfaces = false, has_visible = false, has_dark_sides = false;
};

/// `textures` must outlive the result. `by_solid_angle` is how rectangles are to be sampled. Throws Error.
std::vector<LightRecord> prepare_lights(const std::vector<Light>& lights, const RenderSpace& space,
                                        const std::vector<TextureRecord>& textures, bool by_solid_angle);
LightGroups group_lights(std::span<const LightRecord> lights);
EnvironmentRecord prepare_environment(const Environment& environment);

}  // namespace glint
