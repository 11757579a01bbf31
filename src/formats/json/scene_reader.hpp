#pragma once

#include "formats/file_gate.hpp"
#include "formats/json/document.hpp"
#include "formats/scene_maker.hpp"
#include "scene/keyframes.hpp"

namespace glint {

/// What a document's keys are laid over: a JSON scene's defaults, or the contents of an NFF or model file.
struct BaseScene {
  SceneDescription scene;  ///< Its source_files must not be empty.
  bool has_camera = false;
  Vec3 up_axis{0, 1, 0};
  /// Gives it the studio's backdrop and ambient light, and its lamps unless it has its own.
  bool in_studio = false;
  /// LoadOptions::play_animations.
  bool plays = false;
  /// Those of the model that `scene` is made of.
  Repertoire repertoire;
  std::shared_ptr<const Rig> rig;
  /// For the models that the document names.
  FileAccess access;
};

/// The finished scene at its first frame. A document can be read only once. Throws Error.
SceneDescription read_scene(SceneDocument& document, BaseScene base, const Warn& warn);

/// Does the part of read_scene that no Variation affects. Throws Error.
SceneMaker open_scene(std::shared_ptr<SceneDocument> document, BaseScene base, const Warn& warn);

}  // namespace glint
