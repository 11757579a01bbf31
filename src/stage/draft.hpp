#pragma once

#include "scene/keyframes.hpp"
#include "scene/up_habit.hpp"
#include "settings/statements.hpp"

namespace glint {

/// What every reader gives: a scene as its source has it, not yet framed, lit or dressed.
struct Draft {
  /// What the stage has found, and holds to when it shows the same contents to another camera.
  struct Findings {
    bool is_staged = false, has_floor = false;
    std::optional<bool> is_bare, stands_on_z;
    std::string_view up_reason;  ///< Why a framed view has its up axis. Empty if the view is not framed.
  };

  /// Its camera, settings and lights are those of the format. Its source_files must not be empty.
  SceneDescription scene;
  Animation animation;
  bool has_camera = false;
  /// Whether it is a model: a thing without surroundings.
  bool is_subject = false;
  bool knows_up_axis = false;
  UpHabit up_habit = UpHabit::unknown;
  std::optional<double> camera_aspect;  ///< The shape that the format's camera asks of the image.
  Transform own_axes;                   ///< Takes the directions of the model's file into the world.

  // What lies over that.
  Statements settings;
  std::optional<std::vector<Light>> lights;
  bool asks_for_studio = false;
  std::optional<Environment> background;
  std::optional<FrameRange> frames;

  Findings findings;
};

}  // namespace glint
