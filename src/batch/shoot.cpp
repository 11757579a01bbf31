#include "batch/shoot.hpp"

#include <cstring>

#include "base/container.hpp"
#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/stop.hpp"
#include "base/stopwatch.hpp"
#include "base/ticker.hpp"
#include "base/version.hpp"
#include "batch/checkpoint.hpp"
#include "batch/collection.hpp"
#include "batch/dropped_rays.hpp"
#include "batch/hints/hints.hpp"
#include "batch/passes.hpp"
#include "batch/refinement.hpp"
#include "batch/revision_tag.hpp"
#include "denoise/denoise.hpp"
#include "image/image_formats.hpp"
#include "render/developing.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

Image cropped(const Image& image, const PixelArea& area) {
  Image part(area.width, area.height, image.channels());
  for (int y = 0; y < area.height; ++y) {
    std::memcpy(part.pixel(0, y), image.pixel(area.x, area.y + y),
                sizeof(float) * image.channels() * area.width);
  }
  return part;
}

class Shooting {
 public:
  Shooting(const Shot& shot, ShotLoader& loader, const ShotHooks& hooks, ShotReport& report)
      : shot_(shot), loader_(loader), request_(loader.request()), hooks_(hooks), report_(report) {}

  void run() {
    loader_.set(shot_);
    if (hooks_.on_load) hooks_.on_load(shot_, loader_.scene());
    const std::vector<Pass> passes = with_color_pass(request_.extra_passes);
    const fs::path& destination = shot_.whole.empty() ? shot_.output : shot_.whole;
    for (const Pass pass : passes) require_not_a_source(pass_file(destination, pass));
    if (!shot_.whole.empty() && request_.resume && is_finished_part(shot_, loader_)) {
      report_.outcome = ShotReport::Outcome::kept;
      if (hooks_.on_progress) hooks_.on_progress(1, false);
      return;
    }
    const RenderSettings& settings = loader_.scene().settings;
    const PixelArea whole{0, 0, settings.width, settings.height}, area = request_.crop.value_or(whole);
    if (area.within(whole) != area) {
      fail("--crop {} reaches beyond the image, which is {}x{}", area.text(), whole.width, whole.height);
    }
    require_fitting_size(typed_name(request_, destination), area.width, area.height);
    levels_ = encoder_of_tiles();
    require_memory(area, passes.size());
    if (!shot_.whole.empty()) create_folder_above(shot_.output);
    report_.width = area.width;
    report_.height = area.height;

    const Stopwatch build_clock;
    const TileRenderer& renderer = loader_.renderer();
    build_seconds_ = build_clock.seconds();
    const Stopwatch clock;
    for (const Pass pass : passes) {
      // The greys of a picture of depth depend on all of it.
      const bool needs_all = pass == Pass::depth && !is_linear_format(shot_.output);
      progress_.layers.emplace_back(pass, blank_canvas(pass), needs_all ? whole : area, renderer);
      if (request_.time_limit > 0) progress_.layers.back().sums.resize(renderer.tile_count());
    }
    report_.statistics.seconds.render = clock.seconds();
    if (!request_.streams_images() && !request_.watch) {
      resume_if_asked(checkpoint_.emplace(shot_, loader_));
    }
    const auto trace_and_write = [&] {
      if (request_.watch && shot_.whole.empty() && settings.samples > 1) write_rough_picture();
      const bool finished = request_.time_limit > 0 ? refine_layers() : trace_layers();
      finished && !stopped() ? write() : save();
    };
    hooks_.protect ? hooks_.protect(trace_and_write) : trace_and_write();
  }

 private:
  bool stopped() const { return hooks_.stop != nullptr && *hooks_.stop; }

  /// Unlike the scene's warnings, these are never errors.
  void tell(const std::string& text) const {
    if (request_.load.on_warning) request_.load.on_warning(text);
  }

  /// `glint cow.obj` must not replace the texture cow.png.
  void require_not_a_source(const fs::path& file) const {
    std::error_code ignored;
    if (!fs::exists(file, ignored)) return;
    for (const std::string& source : loader_.scene().source_files) {
      if (!fs::equivalent(file, source, ignored)) continue;
      fail("{}: will not overwrite a file that {} reads; choose another output", file.string(),
           shot_.scene.string());
    }
  }

  /// Nothing if the picture's light must be kept.
  std::optional<LevelEncoder> encoder_of_tiles() const {
    const RenderSettings& settings = loader_.scene().settings;
    if (needs_developing(settings, Pass::color) || request_.time_limit > 0) return std::nullopt;
    return byte_encoder(typed_name(request_, shot_.output), settings.display,
                        traced_channels(settings, Pass::color));
  }

  Canvas blank_canvas(Pass pass) const {
    if (!levels_ || pass != Pass::color) return loader_.renderer().blank_canvas(pass);
    const RenderSettings& settings = loader_.scene().settings;
    return {settings.width, settings.height, *levels_};
  }

  /// A container grants any memory at first, and then kills the process without a word.
  void require_memory(const PixelArea& area, std::size_t layers) const {
    const RenderSettings& settings = loader_.scene().settings;
    const std::uint64_t floats = (levels_ ? 0 : traced_channels(settings, Pass::color)) +
                                 (settings.denoise ? denoiser_channels()
                                  : settings.edges ? 4
                                                   : 0) +
                                 (layers - 1) * traced_channels(settings, Pass::depth);
    const std::uint64_t bytes =
        (sizeof(float) * floats + (levels_ ? levels_->pixel_bytes() : 0)) * area.width * area.height;
    const std::uint64_t allowed = container_limits().memory_bytes.value_or(bytes);
    if (bytes <= allowed) return;
    fail("{}x{} pixels need {} MiB, and the container's memory is limited to {} MiB; --crop renders a part",
         area.width, area.height, bytes >> 20, allowed >> 20);
  }

  void resume_if_asked(const Checkpoint& checkpoint) {
    std::error_code ignored;
    const fs::path own = checkpoint.file(), usual = checkpoint_file(shot_);
    const bool has_own = fs::exists(own, ignored);
    if (!has_own && !fs::exists(usual, ignored)) return;
    if (!request_.resume) {
      return tell(has_own ? own.string() + ": starting afresh; --resume would continue"
                          : fmt::format("{}: left alone, as {}", usual.string(), checkpoint.conflict()));
    }
    const std::string saver = checkpoint.restore(progress_);
    const bool other_noise =
        loader_.scene().settings.integrator == Integrator::path && progress_.revision != sampling_revision;
    if (other_noise || saver != version()) {
      tell(fmt::format("{}: keeping the finished tiles of an earlier glint{}", own.string(),
                       other_noise ? "; the rest has the new noise" : ""));
    }
    report_.resumed = progress_.share_finished();
    if (hooks_.on_progress) hooks_.on_progress(report_.resumed, false);
  }

  void save_meanwhile() {
    try {
      if (checkpoint_) checkpoint_->save(progress_);
    } catch (const std::exception& error) {
      if (!std::exchange(has_warned_, true)) tell(failure_message(shot_.output, error));
    }
  }

  void write_rough_picture() {
    const Layer& layer = progress_.layers[0];
    Canvas canvas = blank_canvas(layer.pass);
    loader_.renderer().render_tiles(layer.tiles, canvas, {.stop = hooks_.stop, .most_samples = 1});
    if (!stopped() && develop(canvas, layer)) write_layer(std::move(canvas), layer);
  }

  /// Like trace_layers, returns whether the images are finished.
  bool refine_layers() {
    std::atomic<double> shown = 0;
    const auto show_time = [&] {
      const double share = std::min(clock_.seconds() / request_.time_limit, 1.0);
      if (hooks_.on_progress) hooks_.on_progress(share - shown.exchange(share), true);
    };
    const Stopwatch clock;
    Refinement refinement{
        shot_,    loader_, progress_, clock_, build_seconds_, hooks_.stop, [this] { save_meanwhile(); },
        show_time};
    const bool finished = refinement.run();
    if (finished && hooks_.on_progress) hooks_.on_progress(1 - shown, true);
    report_.statistics.rays = refinement.rays;
    report_.statistics.seconds.render += clock.seconds();
    return finished;
  }

  bool trace_layers() {
    std::optional<Ticker> saver;
    if (checkpoint_ && request_.checkpoint_seconds > 0)
      saver.emplace(request_.checkpoint_seconds, [this] { save_meanwhile(); });
    for (Layer& layer : progress_.layers) {
      const double tile_share = 1 / static_cast<double>(progress_.layers.size() * layer.tiles.size());
      trace(layer, [&](int tile) {
        layer.finished[tile] = true;
        if (hooks_.on_progress) hooks_.on_progress(tile_share, true);
        if (saver) saver->nudge();
      });
    }
    saver.reset();
    progress_.dropped_rays += report_.statistics.rays.dropped;
    return progress_.share_finished() == 1;
  }

  void trace(Layer& layer, const std::function<void(int)>& on_tile) {
    const std::vector<int> tiles = layer.missing_tiles();
    if (tiles.empty() || stopped()) return;
    const RenderJob job{layer.pass, on_tile, hooks_.stop};
    const Stopwatch clock;
    report_.statistics.rays += hooks_.trace ? hooks_.trace(loader_, tiles, layer.canvas, job)
                                            : loader_.renderer().render_tiles(tiles, layer.canvas, job);
    report_.statistics.seconds.render += clock.seconds();
  }

  void save() {
    const bool has_sums = progress_.samples > 0 && !progress_.layers[0].sums.empty();
    if (checkpoint_ && (has_sums || progress_.share_finished() > 0)) {
      report_.saved = checkpoint_->save(progress_);
      report_.saved_samples = progress_.samples;
      report_.checkpoint = checkpoint_->file();
    }
    report_.outcome = ShotReport::Outcome::stopped;
  }

  /// If it is stopped, it returns false and leaves the tiles as they are.
  bool develop(Canvas& canvas, const Layer& layer) const {
    if (!needs_developing(loader_.scene().settings, layer.pass)) return true;
    std::optional<Image> picture = loader_.renderer().develop(canvas.light(), layer.area, hooks_.stop);
    if (picture) canvas = Canvas(std::move(*picture));
    return picture.has_value();
  }

  std::string encode_light(Image image, Pass pass, const fs::path& typed) const {
    const Display display = present_pass(image, pass, typed, loader_.scene().settings.display);
    if (request_.crop) image = cropped(image, *request_.crop);
    return encode_image(image, typed, display);
  }

  void write_layer(Canvas canvas, const Layer& layer) const {
    const fs::path file = pass_file(shot_.output, layer.pass);
    const fs::path typed = typed_name(request_, file);
    std::string bytes =
        with_revision(canvas.holds_levels() ? encode_raster(canvas.levels(layer.area), typed)
                                            : encode_light(canvas.take_light(), layer.pass, typed),
                      loader_.scene().settings, progress_.revision);
    write_file(file, shot_.whole.empty() ? bytes : tagged_as_part(std::move(bytes), shot_, loader_));
  }

  void write() {
    warn_of_dropped_rays(shot_.scene, progress_.dropped_rays, request_.load);
    const Stopwatch developing;
    if (!develop(progress_.layers[0].canvas, progress_.layers[0])) return save();
    report_.statistics.seconds.render += developing.seconds();
    const Stopwatch clock;
    for (Layer& layer : progress_.layers) write_layer(std::move(layer.canvas), layer);
    if (checkpoint_) checkpoint_->remove();
    report_.statistics.seconds.write = clock.seconds();
    report_.statistics.primitives = count_primitives(loader_.scene());
    report_.statistics.samples = progress_.samples > 0 ? progress_.samples : loader_.scene().settings.samples;
    if (hooks_.wants_hints && !request_.crop) {
      unless_stopped(hooks_.stop, [&] {
        report_.hints = find_hints(loader_.scene(), loader_.renderer(), report_.statistics.rays);
      });
    }
    report_.outcome = ShotReport::Outcome::rendered;
  }

  const Shot& shot_;
  ShotLoader& loader_;
  const BatchRequest& request_;
  const ShotHooks& hooks_;
  ShotReport& report_;
  std::optional<LevelEncoder> levels_;
  ShotProgress progress_;
  std::optional<Checkpoint> checkpoint_;
  Stopwatch clock_;
  double build_seconds_ = 0;
  bool has_warned_ = false;
};

}  // namespace

ShotReport shoot(const Shot& shot, ShotLoader& loader, const ShotHooks& hooks) {
  ShotReport report;
  try {
    Shooting(shot, loader, hooks, report).run();
  } catch (const std::exception& error) {
    report.error = failure_message(shot.scene, error);
    std::error_code ignored;
    if (!shot.whole.empty()) fs::remove(shot.output, ignored);  // One from an earlier run must not stand in.
  }
  const PhaseSeconds preparation = loader.take_seconds();
  report.statistics.seconds.load = preparation.load;
  report.statistics.seconds.build = preparation.build;
  report.statistics.rendered = report.outcome == ShotReport::Outcome::rendered ? 1 : 0;
  report.statistics.skipped = report.outcome == ShotReport::Outcome::kept ? 1 : 0;
  report.statistics.failed = report.outcome == ShotReport::Outcome::failed ? 1 : 0;
  if (hooks.on_finish) hooks.on_finish(shot, report);
  return report;
}

std::string failure_message(const fs::path& scene, const std::exception& error) {
  const bool out_of_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  const std::string message = out_of_memory ? "out of memory" : error.what();
  return message.find(scene.filename().string()) == std::string::npos ? scene.string() + ": " + message
                                                                      : message;
}

}  // namespace glint
