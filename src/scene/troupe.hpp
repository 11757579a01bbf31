#pragma once

#include "scene/keyframes.hpp"

namespace glint {

/// Some objects of a scene, with as much of its animation as moves them. Posing it costs nothing for the
/// rest.
struct Troupe {
  std::vector<std::uint32_t> numbers;  ///< Their indices in the scene, rising.
  std::vector<Object> objects;
  Animation animation;

  /// With a Csg, `chosen` must hold all of its pieces.
  Troupe(const SceneDescription& scene, std::vector<std::uint32_t> chosen);

  /// As pose_objects.
  void pose(double frame, double span = 0) { pose_objects(animation, frame, objects, span); }
};

/// The objects from `first` up to `end`.
struct ObjectRun {
  std::uint32_t first, end;
};

/// The objects that the scene's animation may move. Those that belong together share a run: a Csg and its
/// pieces, and skins and their coats.
std::vector<ObjectRun> animated_runs(const SceneDescription& scene);

}  // namespace glint
