#pragma once

#include "scene/scene.hpp"

namespace glint {

/// A place where a varying medium is: a Volume, or the solid that all objects of its material enclose.
struct Filling {
  int material;
  Bounds box;
  Transform transform;  ///< From the space of `box` and of the textures to the world's.
  std::string name;
  const Volume* volume = nullptr;
};

/// Whether its surfaces enclose a varying medium.
bool holds_varying_medium(const Material& material);

/// Throws Error if one has no bounds.
std::vector<Filling> fillings_of(const SceneDescription& scene);

/// Rays know a solid by its material. So this gives each placing of a varying medium a copy of its own.
void part_fillings(SceneDescription& scene, const Animation& animation);

}  // namespace glint
