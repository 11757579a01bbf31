#include "batch/shoot.hpp"

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/folders.hpp"
#include "base/parallel.hpp"
#include "base/stop.hpp"
#include "base/stopwatch.hpp"
#include "base/ticker.hpp"
#include "batch/checkpoint.hpp"
#include "batch/collection.hpp"
#include "batch/dropped_rays.hpp"
#include "batch/hints/hints.hpp"
#include "batch/memory_guard.hpp"
#include "batch/refinement.hpp"
#include "image/image_formats.hpp"
#include "render/developing.hpp"
#include "scene/keyframes.hpp"

namespace glint {
namespace {

namespace fs = std::filesystem;

class Shooting {
 public:
  Shooting(const Shot& shot, ShotLoader& loader, const ShotHooks& hooks)
      : shot_(shot), loader_(loader), request_(loader.request()), hooks_(hooks) {}

  ShotReport run() {
    try {
      render();
    } catch (const std::exception& error) {
      report_.error = failure_message(shot_.scene, error);
    }
    const PhaseSeconds preparation = loader_.take_seconds();
    report_.statistics.seconds.load = planning_.load + preparation.load;
    report_.statistics.seconds.build = planning_.build + preparation.build;
    report_.statistics.rendered = report_.outcome == ShotReport::Outcome::rendered ? 1 : 0;
    report_.statistics.skipped = report_.outcome == ShotReport::Outcome::kept ? 1 : 0;
    report_.statistics.failed = report_.outcome == ShotReport::Outcome::failed ? 1 : 0;
    announce();
    return std::move(report_);
  }

 private:
  void render() {
    loader_.set(shot_);
    if (hooks_.on_load) hooks_.on_load(shot_, loader_.scene());
    const std::vector<Pass> passes = request_.passes.all();
    const fs::path& destination = shot_.whole.empty() ? shot_.output : shot_.whole;
    if (hooks_.guard != nullptr) hooks_.guard->add_inputs(shot_.scene, loader_.fingerprint().files());
    if (!shot_.whole.empty() && request_.resume && is_finished_part(shot_, request_, stamp())) {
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
    require_memory(request_, shot_, settings, levels_ ? levels_->pixel_bytes() : 0);
    if (!shot_.whole.empty()) create_folder_above(shot_.output);
    report_.width = area.width;
    report_.height = area.height;

    const Stopwatch build_clock;
    const TileRenderer& renderer = loader_.renderer();
    build_seconds_ = build_clock.seconds();
    const Stopwatch clock;
    for (const Pass pass : passes) {
      const bool needs_all = traits_of(pass).needs_range && !is_linear_format(request_.passes.file_of(
                                                                typed_name(request_, shot_.output), pass));
      progress_.layers.emplace_back(pass, blank_canvas(pass), needs_all ? whole : area, renderer);
      if (request_.time_limit > 0) progress_.layers.back().sums.resize(renderer.tile_count());
    }
    report_.statistics.seconds.render = clock.seconds();
    if (!request_.streams_images() && !request_.watch) {
      resume_if_asked(checkpoint_.emplace(shot_, loader_.fingerprint()));
    }
    if (hooks_.delay_exit) exit_delay_ = hooks_.delay_exit();
    if (request_.watch && shot_.whole.empty() && settings.samples > 1) write_rough_picture();
    const bool finished = request_.time_limit > 0 ? refine_layers() : trace_layers();
    finished && !stopped() ? write() : save();
  }

  void announce() {
    if (!std::exchange(is_announced_, true) && hooks_.on_finish) hooks_.on_finish(shot_, report_);
    exit_delay_.reset();
  }

  bool stopped() const { return hooks_.stop != nullptr && *hooks_.stop; }

  /// Unlike the scene's warnings, these are never errors.
  void tell(const std::string& text) const {
    if (request_.load.on_warning) request_.load.on_warning(text);
  }

  Stamp stamp() const {
    Stamp stamp = loader_.fingerprint().stamp(shot_, loader_.scene());
    if (progress_.samples > 0)
      stamp.samples = stamp.samples / loader_.scene().settings.samples * progress_.samples;
    if (!shot_.whole.empty() && loader_.scene().animation) stamp.fps = loader_.scene().animation->fps;
    return stamp;
  }

  /// Nothing if the picture's light must be kept.
  std::optional<LevelEncoder> encoder_of_tiles() const {
    const RenderSettings& settings = loader_.scene().settings;
    if (needs_developing(settings, Pass::color) || request_.time_limit > 0 || request_.passes.as_layers)
      return std::nullopt;
    return byte_encoder(typed_name(request_, shot_.output), settings.display,
                        traced_channels(settings, Pass::color));
  }

  Canvas blank_canvas(Pass pass) const {
    if (!levels_ || pass != Pass::color) return loader_.renderer().blank_canvas(pass);
    const RenderSettings& settings = loader_.scene().settings;
    return {settings.width, settings.height, *levels_};
  }

  void resume_if_asked(Checkpoint& checkpoint) {
    if (!request_.resume) {
      if (const fs::path saved = checkpoint.saved_file(); !saved.empty()) {
        tell(saved.string() + ": starting afresh; --resume would continue");
      } else if (const std::string conflict = checkpoint.conflict(); !conflict.empty()) {
        tell(fmt::format("{}: left alone, as {}", checkpoint_file(shot_).string(), conflict));
      }
      return;
    }
    const std::string note =
        checkpoint.restore(progress_, loader_.renderer(), stamp().sampling > 0, hooks_.stop);
    if (!note.empty()) tell(note);
    report_.resumed = progress_.share_finished();
    if (hooks_.on_progress) hooks_.on_progress(report_.resumed, false);
  }

  void save_meanwhile() {
    try {
      if (checkpoint_) checkpoint_->save(progress_, loader_.renderer());
    } catch (const std::exception& error) {
      if (!std::exchange(has_warned_, true)) tell(failure_message(shot_.output, error));
    }
  }

  void write_rough_picture() {
    const Layer& layer = progress_.layers[0];
    Canvas canvas = blank_canvas(layer.pass);
    loader_.renderer().render_tiles(layer.tiles, canvas, {.stop = hooks_.stop, .most_samples = 1});
    std::optional<Canvas> developed;
    if (!stopped() && develop(canvas, developed))
      write_passes(0, std::array<const Canvas*, 1>{developed ? &*developed : &canvas});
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
      report_.saved = checkpoint_->save(progress_, loader_.renderer());
      report_.saved_samples = progress_.samples;
      report_.checkpoint = checkpoint_->file();
    }
    report_.outcome = ShotReport::Outcome::stopped;
  }

  /// For the colour pass, if it needs developing. Returns false if it is stopped.
  bool develop(const Canvas& tiles, std::optional<Canvas>& developed) const {
    if (!needs_developing(loader_.scene().settings, Pass::color)) return true;
    auto picture = loader_.renderer().develop(tiles, progress_.layers[0].area, hooks_.stop);
    if (picture) developed.emplace(std::move(*picture));
    return picture.has_value();
  }

  /// Names that give the formats of the shot's files.
  std::vector<fs::path> typed_files() const {
    return request_.passes.files(typed_name(request_, shot_.output));
  }

  /// The file of this index among the shot's, from the canvases of all of its layers, or of the first few.
  void write_passes(std::size_t index, std::span<const Canvas* const> canvases) const {
    const fs::path file = request_.passes.files(shot_.output).at(index), typed = typed_files().at(index);
    if (file == shot_.output && canvases[0]->holds_levels())
      return write_file(file, encode_raster(canvases[0]->levels(progress_.layers[0].area), typed, stamp()));
    std::vector<PassImage> passes;
    for (std::size_t i = 0; i < canvases.size(); ++i) {
      if (!canvases[i]->holds_levels()) passes.push_back({progress_.layers[i].pass, &canvases[i]->light()});
    }
    // The parts of a sheet or a loop are pictures.
    Display display = loader_.scene().settings.display;
    if (!shot_.whole.empty() && file != shot_.output) display.bits = 8;
    write_file(file,
               encode_passes(request_.passes.passes_in(typed, typed_name(request_, shot_.output), passes),
                             typed, request_.passes.as_layers, display, stamp(), request_.crop));
  }

  /// No encoder can be stopped, and a large image takes seconds. So on a stop, another thread saves the tiles
  /// and lets the process end.
  void write_layers(const std::optional<Canvas>& developed) {
    std::optional<Ticker> rescuer;
    const auto rescue = [this] {
      if (!stopped() || is_announced_) return;
      try {
        save();
      } catch (const std::exception& error) {
        report_.error = failure_message(shot_.scene, error);
      }
      announce();
    };
    if (exit_delay_) rescuer.emplace(0.1, rescue);
    std::vector<const Canvas*> canvases;
    for (const Layer& layer : progress_.layers)
      canvases.push_back(developed && layer.pass == Pass::color ? &*developed : &layer.canvas);
    // Small files mostly wait for the disk. Large ones go in turn, which saves memory.
    const std::size_t files = typed_files().size();
    if (std::int64_t{report_.width} * report_.height < 1'000'000)
      return for_each_in_parallel(files, [&](std::size_t i) { write_passes(i, canvases); });
    for (std::size_t i = 0; i < files; ++i) write_passes(i, canvases);
  }

  void write() {
    warn_of_dropped_rays(shot_.scene, progress_.dropped_rays, request_.load);
    const Stopwatch developing;
    std::optional<Canvas> developed;
    if (!develop(progress_.layers[0].canvas, developed)) return save();
    report_.statistics.seconds.render += developing.seconds();
    const Stopwatch clock;
    write_layers(developed);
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
  ShotReport report_;
  std::optional<LevelEncoder> levels_;
  ShotProgress progress_;
  std::optional<Checkpoint> checkpoint_;
  /// The plan may have loaded the scene, which counts against a time limit too.
  PhaseSeconds planning_ = loader_.take_seconds();
  Stopwatch clock_{planning_.load};
  std::shared_ptr<void> exit_delay_;
  double build_seconds_ = 0;
  bool has_warned_ = false, is_announced_ = false;
};

}  // namespace

ShotReport shoot(const Shot& shot, ShotLoader& loader, const ShotHooks& hooks) {
  return Shooting(shot, loader, hooks).run();
}

std::string failure_message(const fs::path& scene, const std::exception& error) {
  const bool out_of_memory = dynamic_cast<const std::bad_alloc*>(&error) != nullptr;
  const std::string message = out_of_memory ? "out of memory" : error.what();
  return message.find(scene.filename().string()) == std::string::npos ? scene.string() + ": " + message
                                                                      : message;
}

}  // namespace glint
