#pragma once

#include <string>
#include <vector>

#include "prepare/lens.hpp"

namespace glint {

/// One of the overall sizes, as it is drawn: in pixels, from the image's top left corner.
struct Dimension {
  std::vector<std::array<Vec2f, 2>> strokes;
  std::string label;
  Vec2f label_center;
  int label_height;
  bool is_on_dark = false;
};

/// Along edges of the objects' box that lie on its outline. A side that is seen end on has none.
std::vector<Dimension> measure_dimensions(const SceneDescription& scene, const Lens& lens,
                                          const RenderSpace& space);

}  // namespace glint
