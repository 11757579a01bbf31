#include "render/renderer.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/stop.hpp"
#include "denoise/denoise.hpp"
#include "integrators/rays/shutter.hpp"
#include "render/developing.hpp"
#include "render/tile_painter.hpp"
#include "simd/target.hpp"

namespace glint {
namespace {

/// Traces samples one by one, and records their rays.
class SampleProbe {
 public:
  SampleProbe(const TraceTask& task, const std::string& simd)
      : scene_(task.scene),
        tracer_(make_sample_tracer(simd, task)),
        recorder_(GLINT_KERNEL_FOR(simd, make_recorder)(tree_)) {}

  /// In depth-first order.
  const std::vector<ProbedRay>& trace(int x, int y, int index) {
    batch_->x[0] = x;
    batch_->y[0] = y;
    batch_->index[0] = index;
    batch_->size = 1;
    if (!scene_.moments.empty()) {
      const Shutter shutter(scene_);
      batch_->moment = &shutter.moment(index, shutter.group_of(x, y));
      shutter.set_times(*batch_);
    }
    tracer_->trace(*batch_, recorder_.get());
    return tree_;
  }

 private:
  const PreparedScene& scene_;
  std::vector<ProbedRay> tree_;
  std::unique_ptr<SampleTracer> tracer_;
  std::unique_ptr<BatchObserver> recorder_;
  std::unique_ptr<SampleBatch> batch_ = std::make_unique<SampleBatch>();
};

}  // namespace

struct TileRenderer::State {
  std::string simd;
  PreparedScene scene;
  std::optional<Survey> survey;
  std::mutex surveying;
  std::function<std::shared_ptr<const MotionField>()> find_motion;

  State(std::string target, PreparedScene prepared) : simd(std::move(target)), scene(std::move(prepared)) {}

  /// The survey is made at the first call that is not stopped, which counts as rendering.
  const Survey& surveyed(Pass pass = Pass::color) {
    const std::lock_guard lock(surveying);
    if (pass == Pass::motion && !scene.motion) scene.motion = find_motion();
    if (!survey) survey = survey_light(scene, simd);
    return *survey;
  }

  int columns() const { return (scene.settings.width + tile_side - 1) / tile_side; }
  int rows() const { return (scene.settings.height + tile_side - 1) / tile_side; }
};

TileRenderer::TileRenderer(const SceneDescription& scene, std::string_view simd, GeometryCache* cache,
                           std::function<SceneDescription()> next) {
  const std::string target = choose_simd_target(simd);
  try {
    state_ = std::make_unique<State>(target, prepare_scene(scene, target, cache));
    state_->find_motion = [&scene, next = std::move(next), space = state_->scene.tables.space] {
      return std::make_shared<const MotionField>(scene, next ? next() : scene, space);
    };
  } catch (const Error& error) {
    if (scene.source_files.empty()) throw;
    fail("{}: {}", scene.source_files.front(), error.what());
  }
}

TileRenderer::~TileRenderer() = default;

const std::string& TileRenderer::simd() const { return state_->simd; }

const PreparedScene& TileRenderer::prepared() const { return state_->scene; }

int TileRenderer::tile_count() const { return state_->columns() * state_->rows(); }

Tile TileRenderer::tile(int index) const {
  const RenderSettings& settings = state_->scene.settings;
  const int x = index % state_->columns() * tile_side;
  const int y = index / state_->columns() * tile_side;
  return {x, y, std::min(tile_side, settings.width - x), std::min(tile_side, settings.height - y)};
}

Canvas TileRenderer::blank_canvas(Pass pass) const {
  const RenderSettings& settings = state_->scene.settings;
  if (settings.denoise && pass == Pass::color)
    return {settings.width, settings.height, negative_form(settings, has_blurred_view(state_->scene))};
  return Canvas(Image(settings.width, settings.height, traced_channels(settings, pass)));
}

PixelArea TileRenderer::area_behind(const PixelArea& wanted, Pass pass) const {
  const RenderSettings& settings = state_->scene.settings;
  return settings.denoise && pass == Pass::color ? denoiser_input(wanted, settings.width, settings.height)
                                                 : wanted;
}

std::optional<Image> TileRenderer::develop(const Canvas& tiles, const PixelArea& wanted,
                                           const std::atomic<bool>* stop) const {
  std::optional<Image> picture;
  unless_stopped(stop, [&] { picture = develop_picture(tiles, wanted, state_->scene, state_->simd); });
  return picture;
}

RayCounts TileRenderer::render(Image& image, const RenderJob& job) const {
  std::vector<int> tiles(tile_count());
  std::iota(tiles.begin(), tiles.end(), 0);
  image = {};
  Canvas canvas = blank_canvas(job.pass);
  const RayCounts counts = render_tiles(tiles, canvas, job);
  const RenderSettings& settings = state_->scene.settings;
  image = needs_developing(settings, job.pass)
              ? develop(canvas, {0, 0, settings.width, settings.height}, job.stop).value_or(Image())
              : canvas.take_light();
  return counts;
}

RayCounts TileRenderer::render_tiles(std::span<const int> tiles, Canvas& canvas, const RenderJob& job) const {
  std::vector<std::unique_ptr<TilePainter>> painters(available_threads());
  unless_stopped(job.stop, [&] {
    const Survey& survey = state_->surveyed(job.pass);
    parallel_chunks(tiles.size(), 1, [&](std::size_t i, std::size_t /*end*/) {
      std::unique_ptr<TilePainter>& painter = painters[thread_index()];
      if (!painter) painter = std::make_unique<TilePainter>(state_->scene, survey, state_->simd, job);
      const Tile area = tile(tiles[i]);
      if (area.x == 0 && std::ssize(tiles) == tile_count()) canvas.prepare_rows(area.y, area.height);
      painter->paint(area, canvas, job.sums.empty() ? nullptr : &job.sums[tiles[i]]);
      if (job.on_tile) unless_stopped(nullptr, [&] { job.on_tile(tiles[i]); });
    });
  });
  RayCounts counts;
  for (const auto& painter : painters) {
    if (painter) counts += painter->counts();
  }
  return counts;
}

ProbedPixel TileRenderer::probe(int x, int y, std::size_t trees) const {
  const RenderSettings& settings = state_->scene.settings;
  if (x < 0 || y < 0 || x >= settings.width || y >= settings.height) {
    fail("the pixel {} {} lies outside the image, which runs from 0 0 to {} {}", x, y, settings.width - 1,
         settings.height - 1);
  }
  // When a pixel stops depends on the rest of its tile.
  const Tile around =
      settings.noise_target > 0 ? tile(y / tile_side * state_->columns() + x / tile_side) : Tile{x, y, 1, 1};
  const int place = (y - around.y) * tile_side + x - around.x;
  TilePainter painter(state_->scene, state_->surveyed(), state_->simd, {});
  const Film& film = painter.expose(around);
  ProbedPixel pixel{x, y, film.color_at(place), film.alpha_at(place), film.exposures()[place].samples};
  SampleProbe sample_probe({state_->scene, state_->surveyed()}, state_->simd);
  for (int i = 0; i < pixel.samples && pixel.trees.size() < trees; ++i)
    pixel.trees.push_back(sample_probe.trace(x, y, i));
  return pixel;
}

void TileRenderer::glance(int count, const std::function<bool(const std::vector<ProbedRay>&)>& visit) const {
  const RenderSettings& settings = state_->scene.settings;
  SampleProbe sample_probe({state_->scene, state_->surveyed()}, state_->simd);
  for (int i = 0; i < count; ++i) {
    // Roberts's R2 sequence, from the centre on.
    const auto x = static_cast<int>(std::fmod(0.5 + i * 0.7548776662, 1.0) * settings.width);
    const auto y = static_cast<int>(std::fmod(0.5 + i * 0.5698402910, 1.0) * settings.height);
    if (!visit(sample_probe.trace(x, y, 0))) return;
  }
}

}  // namespace glint
