#pragma once

#include <functional>
#include <optional>

#include "scene/framing.hpp"

namespace glint {

/// What may change after a scene's files are read.
struct Variation {
  /// Only for a scene that was opened with a view.
  std::optional<View> view;
  /// 0 keeps the scene's.
  int samples = 0;
};

/// Gives the scene that loading with that view and those samples would, without reading its files again. The
/// results share their meshes and bitmaps. For one thread's use. Throws Error.
using SceneMaker = std::function<SceneDescription(const Variation&)>;

}  // namespace glint
