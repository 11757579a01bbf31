#pragma once

#include <algorithm>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/pixel_area.hpp"
#include "batch/shard.hpp"
#include "film/pass_files.hpp"
#include "glint/render.hpp"
#include "glint/scene.hpp"
#include "image/image_formats.hpp"
#include "integrators/results.hpp"
#include "scene/animation.hpp"
#include "scene/listed_camera.hpp"
#include "settings/table.hpp"

namespace glint {

/// A scene or model that came from standard input.
struct PipedInput {
  /// What stands for it among the inputs and in messages. Its extension gives the format.
  std::filesystem::path name;
  std::string bytes;
};

inline constexpr const char* standard_output = "/dev/stdout";

/// Scenes to be rendered to files, and how.
struct BatchRequest {
  std::vector<std::filesystem::path> inputs;  ///< Files and folders.
  std::shared_ptr<const PipedInput> piped;
  /// A folder, or if there is one scene an image file or standard_output. Empty is the current folder.
  std::filesystem::path output;
  /// The extension, without its dot, of images whose names do not give it. Empty is "png".
  std::string format;
  PassFiles passes;
  std::optional<PixelArea> crop;

  LoadOptions load;
  RenderOptions render;

  /// Whether to render numbered frames, and not just the first as a still.
  bool animate = false;
  /// If not given, each scene's own.
  std::optional<FrameRange> frames;
  /// The frames of one circle of the camera, or 0 for none.
  int turntable = 0;

  /// Indices into view_names. The settings must ask for the first of them.
  std::vector<int> views;
  /// The pictures of a data set: those of a file's cameras, or else this many from all around.
  std::vector<ListedCamera> cameras;
  int orbit = 0;
  /// Whether all pictures go into one.
  bool sheet = false;

  /// Seconds for each image, or 0 for no limit.
  double time_limit = 0;
  Shard shard;
  bool skip_existing = false;
  bool skip_unchanged = false;
  bool resume = false;
  /// Between the checkpoints of a render that nothing interrupts; 0 for none.
  double checkpoint_seconds = 60;
  /// Whether scenes are rendered again as they change: a rough picture first, and with no checkpoints.
  bool watch = false;

  bool is_piped(const std::filesystem::path& file) const { return piped && file == piped->name; }
  /// Whether a setting or an override sets this JSON pointer.
  bool sets(const std::string& pointer) const {
    return std::ranges::any_of(as_overrides(load),
                               [&](const auto& edit) { return edit.starts_with(pointer + '='); });
  }
  /// Whether there is to be a picture for each value of this setting.
  bool asks_for_all(const std::string& name) const {
    return std::ranges::count(load.settings, Setting{name, "all"}) > 0;
  }
  int poses() const { return cameras.empty() ? orbit : static_cast<int>(cameras.size()); }
  bool streams_images() const { return output == standard_output; }
  std::string extension() const {
    return "." + (!format.empty() ? format : passes.as_layers ? "exr" : "png");
  }
};

/// A name whose extension gives the format of `output`, whose own name may not.
inline std::filesystem::path typed_name(const BatchRequest& request, const std::filesystem::path& output) {
  if (output == standard_output) return "stdout" + request.extension();
  return output.string() + (request.format.empty() || names_image_format(output) ? "" : request.extension());
}

/// Which of a scene's several pictures a shot is, besides its frame and its view.
struct Showing {
  std::string variant, camera;  ///< Where the request asks for all.
  int part = -1;                ///< Among the distinct ones.
  int pose = -1;                ///< Among the cameras of a data set.
  double window_height = 0;     ///< Above 0, it gives all shots one scale.

  bool operator==(const Showing&) const = default;
  auto members() { return std::tie(variant, camera, part, pose, window_height); }
};

/// One picture to be made: a still or one frame, with its passes.
struct Shot {
  std::filesystem::path scene;
  std::optional<int> frame;
  std::filesystem::path output;
  std::optional<int> view;  ///< An index into view_names.
  /// The file of the Collection that it is a part of, if any.
  std::filesystem::path whole;
  Showing showing;
  std::string label;  ///< Tells it from the scene's other stills, and on a sheet from all others.
};

}  // namespace glint
