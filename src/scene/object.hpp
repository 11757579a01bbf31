#pragma once

#include <string>

#include "scene/part_node.hpp"
#include "scene/shared_transform.hpp"
#include "shapes/shape.hpp"

namespace glint {

struct Object {
  Shape shape = Sphere{};
  SharedTransform transform;  ///< From the shape's space to the world's. Invertible.
  int material = 0;
  bool is_piece = false;  ///< Of the last Csg before it, which decides how much of it is there.
  std::string name;       ///< For people: the name in the file, or the place, as in "/objects/3".
  PartRef part;           ///< That it belongs to, if its file names one.
};

}  // namespace glint
