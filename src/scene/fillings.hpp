#pragma once

#include "scene/scene.hpp"

namespace glint {

/// A place where a varying medium is: a Volume, or the solid that all objects of its material enclose.
struct Filling {
  int material;
  Bounds box;
  Transform transform;  ///< From the space of `box` and of the textures to the world's.
  std::string name;
  std::optional<std::size_t> object;  ///< The index of the first that it fills. An atmosphere has none.
  const Volume* volume = nullptr;
};

/// Whether its surfaces enclose a varying medium.
bool holds_varying_medium(const Material& material);

/// Throws Error if one has no bounds.
std::vector<Filling> fillings_of(const SceneDescription& scene);
/// Those of `objects`, which stand in for the scene's, but not its atmosphere.
std::vector<Filling> fillings_among(const SceneDescription& scene, const std::vector<Object>& objects);

/// Rays know a solid by its material. So this gives each placing of a varying medium a copy of its own.
void part_fillings(SceneDescription& scene, const Animation& animation);

}  // namespace glint
