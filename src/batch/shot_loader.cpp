#include "batch/shot_loader.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "base/stopwatch.hpp"
#include "formats/load.hpp"
#include "formats/models/model.hpp"
#include "formats/signatures.hpp"
#include "image/image_formats.hpp"
#include "scene/named_views.hpp"
#include "stage/stage.hpp"

namespace glint {

Scene load_input(const BatchRequest& request, const std::filesystem::path& file, const LoadOptions& options) {
  if (!request.is_piped(file)) return load(file, options);
  return Scene(std::make_shared<const SceneDescription>(load_bytes(request.piped->bytes, file, options)));
}

FrameRange ShotLoader::frames_of(const std::filesystem::path& scene) {
  if (request_.turntable > 0) return {1, request_.turntable};
  load_once(scene);
  return frames_;
}

void ShotLoader::set(const Shot& shot, int samples) {
  load_once(shot.scene, shot.showing);
  if (!whole_) std::rethrow_exception(load_error_);
  const Stopwatch clock;
  if (const int part = shot.showing.part; !renderer_ || part != showing_.part) {
    renderer_.reset();
    if (part >= std::ssize(parts_)) fail("{}: it has lost a part since the run began", shot.scene.string());
    alone_.reset();
    if (part >= 0)
      alone_.emplace(
          std::make_shared<const SceneDescription>(part_alone(whole_->description(), *parts_[part].node)));
    renderer_.emplace(alone_ ? *alone_ : *whole_, request_.render);
  }
  showing_ = shot.showing;
  fingerprint_ = whole_fingerprint_.of(showing_);
  Take take{.frame = shot.frame, .turntable = request_.turntable, .exact = true};
  if (shot.view && *shot.view != request_.views.front())
    take.settings.push_back({"camera.view", std::string(view_names.at(*shot.view))});
  if (showing_.window_height > 0) take.settings.push_back({"camera.height", showing_.window_height});
  if (showing_.pose >= 0) {
    take.settings = pose_settings(showing_.pose);
    // In an animation, each pose stays while the frames go by. The last pose has no next.
    if (!shot.frame)
      take.next = std::make_shared<const Take>(
          Take{.settings = pose_settings(std::min(showing_.pose + 1, request_.poses() - 1))});
  }
  if (samples > 0) take.settings.push_back({"samples", samples});
  tiles_ = nullptr;
  scene_ = &renderer_->set(take);
  seconds_.load += clock.seconds();
  if (shot.output.empty() || !request_.load.on_warning || !warns_) return;
  if (!std::exchange(has_seen_output_, true)) warn_of_unused_display(shot);
}

Settings ShotLoader::pose_settings(int pose) const {
  const SceneDescription& scene = alone_ ? alone_->description() : whole_->description();
  const ListedCamera camera =
      request_.cameras.empty() ? orbit_camera(scene, pose, request_.orbit) : request_.cameras.at(pose);
  const bool has_size = camera.width > 0 && camera.height > 0 && !request_.sheet &&
                        !request_.sets("/render/width") && !request_.sets("/render/height");
  return settings_of(camera, has_size ? camera.width : scene.settings.width,
                     has_size ? camera.height : scene.settings.height);
}

const TileRenderer& ShotLoader::renderer() {
  if (tiles_ != nullptr) return *tiles_;
  const Stopwatch clock;
  tiles_ = &renderer_.value().tiles();
  seconds_.build += clock.seconds();
  return *tiles_;
}

/// Never an error, since the same options may serve several formats.
void ShotLoader::warn_of_unused_display(const Shot& shot) const {
  const std::filesystem::path file = typed_name(request_, shot.whole.empty() ? shot.output : shot.whole);
  const std::string extension = lowercase_extension(file);
  const bool is_linear = is_linear_format(file);
  for (const SettingRow& row : setting_table()) {
    if (row.flag.group != "Display" || !request_.sets(std::string(row.pointer))) continue;
    if (!request_.passes.format.empty() && !is_linear_format("*." + request_.passes.format)) continue;
    if (is_linear || (row.key() == "bits" && scene_->settings.display.bits == 16 && extension != ".png" &&
                      extension != ".ppm"))
      request_.load.on_warning(fmt::format("{}: has no effect on a {} file", row.flag.name, extension));
  }
}

LoadOptions ShotLoader::options_for(const std::filesystem::path& file) const {
  for (const std::string& edit : request_.load.overrides) {
    const std::string pointer = edit.substr(0, edit.find('='));
    const bool places =
        pointer == "/camera/view" || pointer == "/camera/eye" || pointer.starts_with("/camera/look");
    if (places && !request_.views.empty() && !edit.ends_with("=null"))
      fail("--views and --set {} both place the camera; give one of them", edit);
  }
  LoadOptions options = request_.load;
  if (!warns_) options.on_warning = nullptr;
  for (const auto& [name, choice] :
       {std::pair{"variant", &showing_.variant}, {"model_camera", &showing_.camera}}) {
    if (!request_.asks_for_all(name)) continue;
    std::erase(options.settings, Setting{name, "all"});
    if (!choice->empty()) options.settings.push_back({name, *choice});
  }
  options.play_animations = request_.animate && request_.turntable == 0;
  if (request_.time_limit > 0 && !request_.sets("/render/samples"))
    options.settings.push_back({"samples", limits::samples});
  if (request_.sheet && is_model_format(format_of_file(file, options.format)) &&
      !request_.sets("/render/width") && !request_.sets("/render/height"))
    options.settings.insert(options.settings.end(), {{"width", 480}, {"height", 360}});
  return options;
}

void ShotLoader::load_once(const std::filesystem::path& file, const Showing& showing) {
  if (file == file_ && showing.variant == showing_.variant && showing.camera == showing_.camera) return;
  // Free the last scene first: two large ones may not fit in memory.
  tiles_ = nullptr;
  renderer_.reset();
  whole_.reset();
  alone_.reset();
  parts_.clear();
  showing_ = showing;
  frames_ = {};
  load_error_ = nullptr;
  file_ = file;

  const Stopwatch clock;
  try {
    const Scene scene = load_input(request_, file, options_for(file));
    // Now, and not when a checkpoint is saved: people edit a scene while it renders.
    whole_fingerprint_ = Fingerprint(request_, scene.description().source_files);
    frames_ = frame_range(scene.description()).value_or(FrameRange{});
    if (const Statement* each = scene.description().draft->settings.find("/each_part");
        each != nullptr && std::get<bool>(each->value)) {
      parts_ = distinct_parts(scene.description().objects);
      if (parts_.empty()) each->fail("nothing here has a name");
    }
    whole_ = scene;
  } catch (const std::exception&) {
    load_error_ = std::current_exception();
  }
  seconds_.load += clock.seconds();
}

}  // namespace glint
