#pragma once

#include "scene/fur.hpp"
#include "shading/fur_roots.hpp"

namespace glint {

/// What the fur of one skin grows from.
struct FurBed {
  std::vector<FurRoot> roots;
  Transform roots_to_skin, skin_to_fur;
  Vec3 droop;                        ///< In the fur's space.
  std::shared_ptr<const Mesh> mesh;  ///< That the roots were found on, if the skin is one.
};

/// In the skin's space. With `posed`, which is the bed's mesh in another shape, each strand follows its
/// triangle.
Curves grow_strands(const FurStyle& style, const FurBed& bed, const Mesh* posed);

}  // namespace glint
