#pragma once

#include "formats/models/collada/animations.hpp"
#include "formats/models/nodes/corner_mesh.hpp"

namespace glint::collada {

/// What an instance draws: a geometry, which may lie under a morph, and that under a skin.
struct Stack {
  Element geometry, morph, skin;

  bool operator<(const Stack& other) const {
    return std::array{geometry, morph, skin} < std::array{other.geometry, other.morph, other.skin};
  }
};

/// `instance` is of a geometry or a controller.
Stack stack_of(const Document& document, Element instance);

struct Skin {
  Transform bind_shape;
  std::vector<std::string_view> joints;
  std::vector<Transform> unbinds;  ///< For each joint.
};

// These give the mesh its deformation. They throw Error.
Skin read_skin(const Document& document, Element source, CornerMesh& mesh);
/// Returns the weights of the targets.
Moving read_morph(const Document& document, const Animations& animations, Element source, CornerMesh& mesh);

}  // namespace glint::collada
