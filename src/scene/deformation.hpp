#pragma once

#include <span>

#include "base/transform.hpp"
#include "shapes/mesh.hpp"

namespace glint {

/// How morph targets and the joints of a skin move the vertices of a mesh.
struct Deformation {
  /// What a morph target adds to a vertex at full weight.
  struct Move {
    std::uint32_t vertex = 0;
    Vec3f position, normal, tangent;
  };
  struct Influence {
    std::uint32_t vertex = 0, joint = 0;
    float weight = 0;
  };

  std::vector<std::vector<Move>> targets;
  std::vector<Influence> influences;  ///< Those of a vertex are next to each other.
};

/// Morphs and then skins. `joints` lead from the mesh's space to that of the result, and are empty or cover
/// all influences. Positions may come out too large, or not finite.
Mesh deformed(Mesh mesh, const Deformation& deformation, std::span<const double> weights,
              std::span<const Transform> joints);

}  // namespace glint
