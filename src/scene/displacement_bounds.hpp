#pragma once

#include <functional>

#include "scene/scene.hpp"

// What can be known of displacement before it is carried out.
namespace glint {

/// A displaced sphere starts as a globe with this many rings, and twice as many meridians.
inline constexpr std::uint32_t globe_rings = 16;

struct Displacement {
  int subdivisions = -1;  ///< Negative if none of the object's materials displaces.
  double height = 0;      ///< The most that a point moves, in the object's units.
};

/// One for each of `objects`, whose materials are the scene's.
std::vector<Displacement> displacements_of(const SceneDescription& scene, std::span<const Object> objects);

/// Throws Error if subdivision would pass the limit of triangles. Warns of shapes that cannot be displaced.
void check_displacements(const SceneDescription& scene, const std::function<void(const std::string&)>& warn);

}  // namespace glint
