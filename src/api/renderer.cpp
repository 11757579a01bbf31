#include "glint/renderer.hpp"

#include <mutex>

#include "api/moves.hpp"
#include "api/plain_camera.hpp"
#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/parallel.hpp"
#include "base/stop.hpp"
#include "base/stopwatch.hpp"
#include "bvh/render_space.hpp"
#include "film/pass_files.hpp"
#include "prepare/geometry_cache.hpp"
#include "render/renderer.hpp"
#include "simd/target.hpp"
#include "stage/stage.hpp"

namespace glint {
namespace {

/// Whether its BVH takes about a millisecond to build.
bool is_small(const SceneDescription& scene) {
  std::size_t primitives = 0;
  return std::ranges::all_of(scene.objects, [&](const Object& object) {
    const auto* curves = std::get_if<Curves>(&object.shape);
    return (primitives += primitives_in(object.shape)) <= 4096 && (curves == nullptr || !curves->fur);
  });
}

/// All that tells the geometry of two takes apart: its space, and the floor.
std::vector<Vec3> geometry_key(const RenderSpace& space, const SceneDescription& shown) {
  if (!shown.draft->findings.has_floor) return {space.origin, Vec3::all(space.scale)};
  const auto& floor = std::get<Plane>(shown.objects.back().shape);
  return {space.origin, Vec3::all(space.scale), floor.point, floor.normal};
}

/// Nothing if the take leaves the scene as it is at rest.
std::optional<SceneDescription> scene_at_rest(const SceneDescription& own, const Take& take) {
  std::optional<SceneDescription> changed;
  const Settings settings = with_camera(take.camera, take.settings);
  if (!settings.empty()) changed = restage(own, settings, take.camera.has_value());
  if (take.turntable != 0) changed = turntable(changed ? *changed : own, take.turntable);
  return changed;
}

/// Likewise. `later` is a number of frames.
std::optional<SceneDescription> scene_in_motion(const SceneDescription& rest, const Take& take,
                                                double later = 0) {
  if (take.frame && !std::isfinite(*take.frame)) fail("the frame must be a finite number");
  if (!take.frame && later == 0 && take.transforms.empty()) return std::nullopt;
  SceneDescription scene = pose(rest, take.frame.value_or(rest.frame) + later);
  if (take.transforms.empty()) return scene;
  if (has_motion_blur(scene)) fail("{}: objects cannot be moved under a shutter", scene.source_files.front());
  move_named_objects(take.transforms, scene);
  return scene;
}

}  // namespace

struct Renderer::State {
  Scene scene;
  RenderOptions options;
  std::optional<RenderSpace> own_space;

  Take take;  ///< That `changed` and `posed` show.
  std::optional<SceneDescription> changed, posed;
  std::shared_ptr<GeometryCache> cache;
  std::vector<Vec3> cache_key;
  std::optional<TileRenderer> tiles;

  const SceneDescription& rest() const { return changed ? *changed : scene.description(); }
  const SceneDescription& shown() const { return posed ? *posed : rest(); }

  /// The scene whose camera chooses the render space. It depends on no earlier take, and so nor do the
  /// pixels.
  const SceneDescription& anchor() {
    const SceneDescription& own = scene.description();
    if (take.exact || rest().camera.eye == own.camera.eye || rest().camera.shares_space || is_small(own))
      return rest();
    if (!own_space) own_space = RenderSpace::of(own);
    return own_space->is_fine_enough_for(RenderSpace::of(rest()), 1024) ? own : rest();
  }

  SceneDescription next_scene() const {
    if (!take.next) return scene_in_motion(rest(), take, 1).value_or(SceneDescription());
    const SceneDescription later =
        scene_at_rest(scene.description(), *take.next).value_or(scene.description());
    return scene_in_motion(later, *take.next).value_or(later);
  }
};

Renderer::Renderer(Scene scene, RenderOptions options) {
  if (options.threads < 0 || options.threads > limits::threads)
    fail("threads must be from 0 to {}", limits::threads);
  choose_simd_target(options.simd);
  state_.reset(new State{std::move(scene), std::move(options)});
}

Renderer::Renderer(Renderer&&) noexcept = default;
Renderer& Renderer::operator=(Renderer&&) noexcept = default;
Renderer::~Renderer() = default;

const SceneDescription& Renderer::set(const Take& take) {
  State& state = *state_;
  Take& last = state.take;
  const bool same_rest = with_camera(take.camera, take.settings) == with_camera(last.camera, last.settings) &&
                         take.camera.has_value() == last.camera.has_value() &&
                         take.turntable == last.turntable && take.exact == last.exact;
  if (same_rest && take.frame == last.frame && take.transforms == last.transforms && take.next == last.next)
    return state.shown();
  // Each step leaves a true state, as the next may throw.
  state.tiles.reset();
  state.posed.reset();
  if (!same_rest) {
    state.changed.reset();
    last = {};
    state.changed = scene_at_rest(state.scene.description(), take);
  }
  last = {.camera = take.camera, .settings = take.settings, .turntable = take.turntable, .exact = take.exact};
  state.posed = scene_in_motion(state.rest(), take);
  std::tie(last.frame, last.transforms, last.next) = std::tie(take.frame, take.transforms, take.next);
  return state.shown();
}

const TileRenderer& Renderer::tiles() {
  State& state = *state_;
  if (state.tiles) return *state.tiles;
  const SceneDescription& anchor = state.anchor();
  std::vector<Vec3> key = geometry_key(RenderSpace::of(anchor), state.rest());
  if (!state.cache) {
    state.cache = std::make_shared<GeometryCache>(anchor);
  } else if (key != state.cache_key) {
    state.cache->change_view(anchor);
  }
  state.cache_key = std::move(key);
  return state.tiles.emplace(state.shown(), state.options.simd, state.cache.get(),
                             [&state] { return state.next_scene(); });
}

Frame Renderer::render(const Take& take) {
  std::vector<Pass> passes;
  for (const std::string& name : take.passes)
    std::ranges::copy(parse_passes(name), std::back_inserter(passes));
  passes = PassFiles{passes}.all();
  Frame frame;
  const auto trace = [&] {
    const Stopwatch building;
    const SceneDescription& scene = set(take);
    frame.display = scene.settings.display;
    const ListedCamera camera = listed_camera(scene.camera, scene.settings);
    std::ranges::copy(camera.matrix, frame.camera_matrix.begin());
    frame.intrinsics = {camera.fx, camera.fy, camera.cx.value_or(0), camera.cy.value_or(0)};
    const double steps = static_cast<double>(passes.size()) * tiles().tile_count();
    frame.build_seconds = building.seconds();
    const Stopwatch rendering;
    std::mutex mutex;
    double done = 0;
    const auto report = [&](int /*tile*/) {
      const std::lock_guard lock(mutex);
      if (take.on_progress) take.on_progress(++done / steps);
    };
    for (const Pass pass : passes)
      tiles().render(frame.images[pass_names()[static_cast<std::size_t>(pass)]], {pass, report, take.stop});
    frame.render_seconds = rendering.seconds();
  };
  with_threads(state_->options.threads, [&] { unless_stopped(take.stop, trace); });
  if (take.stop != nullptr && *take.stop) throw Cancelled();
  return frame;
}

Image render(const Scene& scene, const RenderOptions& options) {
  return std::move(Renderer(scene, options).render().images.at("color"));
}

const Image& Frame::operator[](const std::string& pass) const {
  const auto found = images.find(pass);
  if (found == images.end()) fail("the frame has no pass \"{}\"; name it in Take::passes", pass);
  return found->second;
}

void Frame::save(const std::filesystem::path& file, const std::string& pass_format, bool layers) const {
  PassFiles files{.format = pass_format, .as_layers = layers};
  std::vector<PassImage> passes;
  for (const auto& [name, image] : images)
    passes.push_back({files.extra.emplace_back(parse_passes(name).front()), &image});
  std::ranges::sort(passes, {}, &PassImage::pass);
  for (const std::filesystem::path& each : files.files(file)) {
    if (const auto own = files.passes_in(each, file, passes); !own.empty())
      write_file(each, encode_passes(own, each, layers, display, {}));
  }
}

std::string Frame::encoded(const std::string& format, const std::string& pass) const {
  return encode_passes(std::array{PassImage{parse_passes(pass).front(), &(*this)[pass]}}, "frame." + format,
                       false, display, {});
}

}  // namespace glint
