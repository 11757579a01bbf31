#include "batch/shot_loader.hpp"

#include "base/stopwatch.hpp"
#include "formats/load.hpp"

namespace glint {

Scene load_input(const BatchRequest& request, const std::filesystem::path& file, const LoadOptions& options) {
  if (!request.is_piped(file)) return load(file, options);
  return Scene(std::make_shared<const SceneDescription>(load_bytes(request.piped->bytes, file, options)));
}

FrameRange ShotLoader::frames_of(const std::filesystem::path& scene) {
  if (request_.turntable > 0) return {1, request_.turntable};
  load_once(scene);
  return rest_ ? frame_range(*rest_).value_or(FrameRange{}) : FrameRange{};
}

void ShotLoader::set(const Shot& shot) {
  load_once(shot.scene);
  if (!rest_) std::rethrow_exception(load_error_);
  if (shot.frame == frame_) return;
  const Stopwatch clock;
  renderer_.reset();
  posed_.reset();
  frame_.reset();
  if (shot.frame) posed_ = pose(*rest_, *shot.frame);
  frame_ = shot.frame;
  seconds_.load += clock.seconds();
}

const Renderer& ShotLoader::renderer() {
  if (renderer_) return *renderer_;
  const Stopwatch clock;
  if (posed_ && !cache_) cache_ = make_geometry_cache(*rest_);
  const Renderer& built = renderer_.emplace(scene(), request_.render.simd, cache_.get());
  seconds_.build += clock.seconds();
  return built;
}

void ShotLoader::load_once(const std::filesystem::path& file) {
  if (file == file_) return;
  // Free the last scene first: two large ones may not fit in memory.
  renderer_.reset();
  posed_.reset();
  frame_.reset();
  cache_.reset();
  rest_.reset();
  load_error_ = nullptr;
  file_ = file;

  const Stopwatch clock;
  try {
    LoadOptions options = request_.load;
    options.play_animations = request_.animate && request_.turntable == 0;
    const auto loaded = std::make_shared<const Scene>(load_input(request_, file, options));
    const SceneDescription& description = loaded->description();
    // Now, and not when a checkpoint is saved: people edit a scene while it renders.
    fingerprint_ = Fingerprint(request_, description.source_files);
    if (request_.turntable > 0) {
      rest_ = std::make_shared<const SceneDescription>(turntable(description, request_.turntable));
    } else {
      rest_ = {loaded, &description};
    }
  } catch (const std::exception&) {
    load_error_ = std::current_exception();
  }
  seconds_.load += clock.seconds();
}

}  // namespace glint
