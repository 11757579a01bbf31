#include "batch/shot_loader.hpp"

#include <fmt/core.h>

#include "base/limits.hpp"
#include "base/stopwatch.hpp"
#include "formats/load.hpp"
#include "formats/models/model.hpp"
#include "scene/named_views.hpp"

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

void ShotLoader::set(const Shot& shot, int samples) {
  load_once(shot.scene);
  if (!rest_) std::rethrow_exception(load_error_);
  const Stopwatch clock;
  if (maker_ && (shot.view != view_ || samples != samples_)) {
    forget_pose();
    const std::optional<View> view = shot.view ? std::optional(named_views.at(*shot.view)) : std::nullopt;
    set_rest(std::make_shared<const SceneDescription>(maker_({view, samples})));
    if (cache_ && shot.view != view_) change_view(*cache_, *rest_);
    view_ = shot.view;
    samples_ = samples;
  }
  if (shot.frame != frame_) {
    forget_pose();
    if (shot.frame) posed_ = pose(*rest_, *shot.frame);
    frame_ = shot.frame;
  }
  seconds_.load += clock.seconds();
}

const TileRenderer& ShotLoader::renderer() {
  if (renderer_) return *renderer_;
  const Stopwatch clock;
  if ((posed_ || maker_) && !cache_) cache_ = make_geometry_cache(*rest_);
  const TileRenderer& built = renderer_.emplace(scene(), request_.render.simd, cache_.get());
  seconds_.build += clock.seconds();
  return built;
}

void ShotLoader::forget_pose() {
  renderer_.reset();
  posed_.reset();
  frame_.reset();
}

void ShotLoader::set_rest(std::shared_ptr<const SceneDescription> loaded) {
  rest_ = request_.turntable > 0
              ? std::make_shared<const SceneDescription>(turntable(*loaded, request_.turntable))
              : std::move(loaded);
}

LoadOptions ShotLoader::options_for(const std::filesystem::path& file) const {
  LoadOptions options = request_.load;
  options.play_animations = request_.animate && request_.turntable == 0;
  // These go first, so that the user's own win.
  std::vector<std::string> defaults;
  if (request_.time_limit > 0) defaults.push_back(fmt::format("/render/samples={}", limits::samples));
  if (request_.sheet && is_model_file(file) && !request_.overrides("/render/width") &&
      !request_.overrides("/render/height")) {
    defaults.insert(defaults.end(), {"/render/width=480", "/render/height=360"});
  }
  options.overrides.insert(options.overrides.begin(), defaults.begin(), defaults.end());
  return options;
}

void ShotLoader::load_once(const std::filesystem::path& file) {
  if (file == file_) return;
  // Free the last scene first: two large ones may not fit in memory.
  forget_pose();
  cache_.reset();
  rest_.reset();
  maker_ = nullptr;
  view_ = request_.views.empty() ? std::nullopt : std::optional(request_.views.front());
  samples_ = 0;
  load_error_ = nullptr;
  file_ = file;

  const Stopwatch clock;
  try {
    std::shared_ptr<const SceneDescription> loaded;
    if (request_.views.size() > 1 || request_.time_limit > 0) {
      maker_ =
          open_scene(file, request_.is_piped(file) ? &request_.piped->bytes : nullptr, options_for(file));
      loaded = std::make_shared<const SceneDescription>(maker_({}));
    } else {
      const auto scene = std::make_shared<const Scene>(load_input(request_, file, options_for(file)));
      loaded = {scene, &scene->description()};
    }
    // Now, and not when a checkpoint is saved: people edit a scene while it renders.
    fingerprint_ = Fingerprint(request_, loaded->source_files);
    set_rest(std::move(loaded));
  } catch (const std::exception&) {
    load_error_ = std::current_exception();
  }
  seconds_.load += clock.seconds();
}

}  // namespace glint
