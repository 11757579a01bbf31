#pragma once

#include <exception>
#include <memory>
#include <utility>

#include "batch/fingerprint.hpp"
#include "batch/request.hpp"
#include "batch/statistics.hpp"
#include "glint/renderer.hpp"
#include "render/renderer.hpp"
#include "scene/part_list.hpp"

namespace glint {

/// Loads a file, or what was piped in under that name. Throws Error.
Scene load_input(const BatchRequest& request, const std::filesystem::path& file, const LoadOptions& options);

/// Makes shots ready for tracing, one after another. The frames and views of a scene share one load, and its
/// frames the BVHs of whatever does not move. For one thread's use.
class ShotLoader {
 public:
  /// `request` must outlive the loader.
  explicit ShotLoader(const BatchRequest& request) : request_(request) {}

  const BatchRequest& request() const { return request_; }

  /// The scene's frames; 1 to 1 for a still, or a scene that cannot be loaded.
  FrameRange frames_of(const std::filesystem::path& scene);

  /// Loads the shot's scene unless it is loaded, and poses it. Under a time limit, `samples` above 0 takes
  /// the place of the scene's. Throws Error.
  void set(const Shot& shot, int samples = 0);
  /// Whether the last scene could not be loaded, so that its other frames would only fail alike.
  bool load_failed() const { return load_error_ != nullptr; }

  /// Those of the last scene that are to have a picture each.
  const std::vector<PartListing>& parts() const { return parts_; }

  /// These describe the shot that was set.
  const SceneDescription& scene() const { return *scene_; }
  const Fingerprint& fingerprint() const { return fingerprint_; }
  /// Builds it on first use. Throws Error.
  const TileRenderer& renderer();

  /// For scenes that have been loaded before.
  void stop_warning() { warns_ = false; }

  /// The time spent loading and building since the last call.
  PhaseSeconds take_seconds() { return std::exchange(seconds_, {}); }

 private:
  void load_once(const std::filesystem::path& file, const Showing& showing = {});
  LoadOptions options_for(const std::filesystem::path& file) const;
  Settings pose_settings(int pose) const;
  void warn_of_unused_display(const Shot& shot) const;

  const BatchRequest& request_;
  PhaseSeconds seconds_;

  std::filesystem::path file_;
  Showing showing_;
  std::exception_ptr load_error_;
  std::optional<Scene> whole_, alone_;
  std::vector<PartListing> parts_;
  Fingerprint whole_fingerprint_, fingerprint_;
  FrameRange frames_;
  std::optional<Renderer> renderer_;
  const SceneDescription* scene_ = nullptr;
  const TileRenderer* tiles_ = nullptr;
  bool has_seen_output_ = false, warns_ = true;
};

}  // namespace glint
