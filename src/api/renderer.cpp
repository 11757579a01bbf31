#include "glint/renderer.hpp"

#include <mutex>

#include "api/plain_camera.hpp"
#include "base/fail.hpp"
#include "base/parallel.hpp"
#include "base/stop.hpp"
#include "bvh/render_space.hpp"
#include "film/pass_files.hpp"
#include "render/renderer.hpp"
#include "simd/target.hpp"
#include "stage/stage.hpp"

namespace glint {
namespace {

/// Whether floats in the space `kept` serve a camera whose own is `ideal`. They may lose 10 of their 24 bits,
/// which is a tenth of a pixel at the nearest object.
bool is_fine_enough(const RenderSpace& kept, const RenderSpace& ideal) {
  constexpr double most = 1024;
  const double ratio = kept.scale / ideal.scale;
  return length(kept.origin - ideal.origin) * ideal.scale <= most && ratio <= most && ratio >= 1 / most;
}

/// All that tells the geometry of two takes apart: the eye that its space was chosen for, and the floor.
std::vector<Vec3> geometry_key(const SceneDescription& anchor, const SceneDescription& shown) {
  if (!shown.draft->findings.has_floor) return {anchor.camera.eye};
  const auto& floor = std::get<Plane>(shown.objects.back().shape);
  return {anchor.camera.eye, floor.point, floor.normal};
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
    if (take.exact || rest().camera.eye == own.camera.eye) return rest();
    if (!own_space) own_space = RenderSpace::of(own);
    return is_fine_enough(*own_space, RenderSpace::of(rest())) ? own : rest();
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
  const Settings settings = with_camera(take.camera, take.settings);
  const bool same_rest = settings == last.settings && take.camera.has_value() == last.camera.has_value() &&
                         take.turntable == last.turntable && take.exact == last.exact;
  if (same_rest && take.frame == last.frame) return state.shown();
  // Each step leaves a true state, as the next may throw.
  state.tiles.reset();
  state.posed.reset();
  last.frame.reset();
  if (!same_rest) {
    state.changed.reset();
    last = {};
    std::optional<SceneDescription> changed;
    if (!settings.empty()) changed = restage(state.rest(), settings, take.camera.has_value());
    if (take.turntable != 0) changed = turntable(changed ? *changed : state.rest(), take.turntable);
    state.changed = std::move(changed);
    last = {.camera = take.camera, .settings = settings, .turntable = take.turntable, .exact = take.exact};
  }
  if (take.frame && !std::isfinite(*take.frame)) fail("the frame must be a finite number");
  if (take.frame) state.posed = pose(state.rest(), *take.frame);
  last.frame = take.frame;
  return state.shown();
}

const TileRenderer& Renderer::tiles() {
  State& state = *state_;
  if (state.tiles) return *state.tiles;
  const SceneDescription& anchor = state.anchor();
  std::vector<Vec3> key = geometry_key(anchor, state.rest());
  if (!state.cache) {
    state.cache = make_geometry_cache(anchor);
  } else if (key != state.cache_key) {
    change_view(*state.cache, anchor);
  }
  state.cache_key = std::move(key);
  return state.tiles.emplace(state.shown(), state.options.simd, state.cache.get());
}

Frame Renderer::render(const Take& take) {
  std::vector<Pass> passes;
  for (const std::string& name : take.passes)
    std::ranges::copy(parse_passes(name), std::back_inserter(passes));
  passes = with_color_pass(passes);
  Frame frame;
  const auto trace = [&] {
    frame.display = set(take).settings.display;
    const double steps = static_cast<double>(passes.size()) * tiles().tile_count();
    std::mutex mutex;
    double done = 0;
    const auto report = [&](int /*tile*/) {
      const std::lock_guard lock(mutex);
      if (take.on_progress) take.on_progress(++done / steps);
    };
    for (const Pass pass : passes)
      tiles().render(frame.images[pass_names()[static_cast<std::size_t>(pass)]], {pass, report, take.stop});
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

void Frame::save(const std::filesystem::path& file) const {
  for (auto [name, image] : images) {
    const Pass pass = parse_passes(name).front();
    const Display encoding = present_pass(image, pass, file, display);
    write_image(image, pass_file(file, pass), encoding);
  }
}

}  // namespace glint
