#pragma once

#include <exception>
#include <memory>
#include <utility>

#include "batch/fingerprint.hpp"
#include "batch/request.hpp"
#include "batch/statistics.hpp"
#include "render/renderer.hpp"

namespace glint {

/// Loads a file, or what was piped in under that name. Throws Error.
Scene load_input(const BatchRequest& request, const std::filesystem::path& file, const LoadOptions& options);

/// Makes shots ready for tracing, one after another. The frames of a scene share one load, and the BVHs of
/// whatever does not move. For one thread's use.
class ShotLoader {
 public:
  /// `request` must outlive the loader.
  explicit ShotLoader(const BatchRequest& request) : request_(request) {}

  const BatchRequest& request() const { return request_; }

  /// The scene's frames; 1 to 1 for a still, or a scene that cannot be loaded.
  FrameRange frames_of(const std::filesystem::path& scene);

  /// Loads the shot's scene unless it is loaded, and poses it. Throws Error.
  void set(const Shot& shot);
  /// Whether the last scene could not be loaded, so that its other frames would only fail alike.
  bool load_failed() const { return load_error_ != nullptr; }

  /// These describe the shot that was set.
  const SceneDescription& scene() const { return posed_ ? *posed_ : *rest_; }
  const Fingerprint& fingerprint() const { return fingerprint_; }
  /// Builds it on first use. Throws Error.
  const Renderer& renderer();

  /// The time spent loading and building since the last call.
  PhaseSeconds take_seconds() { return std::exchange(seconds_, {}); }

 private:
  void load_once(const std::filesystem::path& file);

  const BatchRequest& request_;
  PhaseSeconds seconds_;

  std::filesystem::path file_;
  std::exception_ptr load_error_;
  std::shared_ptr<const SceneDescription> rest_;
  Fingerprint fingerprint_;
  std::shared_ptr<GeometryCache> cache_;

  std::optional<int> frame_;
  std::optional<SceneDescription> posed_;
  std::optional<Renderer> renderer_;
};

}  // namespace glint
