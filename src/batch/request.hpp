#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "batch/shard.hpp"
#include "glint/render.hpp"
#include "glint/scene.hpp"
#include "integrators/results.hpp"
#include "scene/animation.hpp"

namespace glint {

/// Scenes to be rendered to files, and how.
struct BatchRequest {
  std::vector<std::filesystem::path> inputs;  ///< Files and folders.
  /// An image file if there is one scene, or a folder. Empty is the current folder.
  std::filesystem::path output;
  /// The extension, without its dot, of the images in a folder. Empty is "png".
  std::string format;
  /// Written beside the colour image, which is always made.
  std::vector<Pass> extra_passes;

  LoadOptions load;
  RenderOptions render;

  /// Whether to render numbered frames, and not just the first as a still.
  bool animate = false;
  /// If not given, each scene's own.
  std::optional<FrameRange> frames;
  /// The frames of one circle of the camera, or 0 for none.
  int turntable = 0;

  Shard shard;
  bool skip_existing = false;
  bool resume = false;
};

/// One picture to be made: a still or one frame, with its passes.
struct Shot {
  std::filesystem::path scene;
  std::optional<int> frame;
  std::filesystem::path output;
};

}  // namespace glint
