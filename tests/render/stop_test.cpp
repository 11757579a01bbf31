// Nothing here is timed: work that failed to stop would take hours, or would leave a result.
#include "base/stop.hpp"

#include <algorithm>
#include <numeric>
#include <thread>

#include "base/parallel.hpp"
#include "batch/hints/hints.hpp"
#include "prepare/photon_map.hpp"
#include "render/developing.hpp"
#include "render/rendering.hpp"

namespace glint::testing {
namespace {

const std::string glass_in_a_room = R"("camera": {"eye": [0, 1, 3], "look_at": [0, 0.5, 0], "fov": 50},
    "render": {"width": 40, "height": 24, "samples": 2, "integrator": "path", "photons": 20000},
    "lights": [{"type": "point", "position": [1, 3, 0]}],
    "objects": [{"type": "box", "min": [-4, 0, -4], "max": [4, 4, 4], "material": {"kd": 0.6}},
                {"type": "sphere", "center": [0, 0.6, 0], "radius": 0.5, "material": {"kt": 1, "ior": 1.5}}])";

/// Whether `work` gives up, if the flag is set only once it has been let in.
bool gives_up(const std::function<void()>& work) {
  std::atomic<bool> stop = false;
  return !unless_stopped(&stop, [&] {
    stop = true;
    work();
  });
}

/// Sets the flag from another thread, most likely when the work is well under way.
void stop_during(const std::function<void(const std::atomic<bool>*)>& work) {
  std::atomic<bool> stop = false;
  std::thread stopper([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    stop = true;
  });
  work(&stop);
  stopper.join();
}

std::vector<int> all_tiles(const TileRenderer& renderer) {
  std::vector<int> tiles(renderer.tile_count());
  std::iota(tiles.begin(), tiles.end(), 0);
  return tiles;
}

}  // namespace

TEST_CASE("a stop reaches every thread, and nothing goes on from a loop that it has cut short") {
  std::atomic<bool> stop = false, went_on = false;
  const auto endless = [&](std::size_t /*begin*/, std::size_t /*end*/) {
    for (stop = true;;) stop_if_asked();
  };
  with_threads(4, [&] {
    CHECK_FALSE(unless_stopped(&stop, [&] {
      parallel_chunks(8, 1, [&](std::size_t /*begin*/, std::size_t /*end*/) {
        parallel_chunks(8, 1, endless);
        went_on = true;
      });
      went_on = true;
    }));
  });
  CHECK_FALSE(went_on);
}

TEST_CASE("work without a flag is finished, even within work that is stopped") {
  std::atomic<std::size_t> done = 0;
  CHECK(gives_up([&] {
    unless_stopped(nullptr, [&] {
      parallel_chunks(100, 7, [&](std::size_t begin, std::size_t end) { done += end - begin; });
    });
    stop_if_asked();
  }));
  CHECK(done == 100);
}

TEST_CASE("one batch that would take hours is stopped, and leaves its tile untouched") {
  // Each of the 1,024 rays bounces 1,000 times, and each bounce sends 200,000 shadow rays.
  std::string lights;
  for (int i = 0; i < 200; ++i)
    lights += R"({"type": "sphere", "position": [0, 0, 0], "radius": 0.1, "samples": 1024},)";
  lights.pop_back();
  const SceneDescription scene = described(R"("camera": {"eye": [0, 0, 1], "look": [0, 0, -1]},
      "render": {"width": 32, "height": 32, "samples": 1, "max_depth": 1000}, "lights": [)" +
                                           lights + R"(],
      "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 2, "material": {"kd": 0.5, "km": 1}}])");
  const TileRenderer renderer(scene);
  Image image;
  bool finished = false;
  stop_during([&](const std::atomic<bool>* stop) {
    renderer.render(image, {.on_tile = [&](int /*tile*/) { finished = true; }, .stop = stop});
  });
  CHECK_FALSE(finished);
  CHECK(mean_of(image) == Vec3{});
}

TEST_CASE("photons that would take hours are stopped") {
  // They bounce 1,000 times within a mirror, and are left nowhere.
  const SceneDescription scene = described(R"("camera": {"eye": [0, 0, 1], "look": [0, 0, -1]},
      "render": {"width": 8, "height": 8, "integrator": "path", "photons": 50000000, "max_depth": 1000},
      "lights": [{"type": "point", "position": [0.5, 0, 0]}],
      "objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 2, "material": {"kd": 0, "km": 1}}])");
  const TileRenderer renderer(scene);
  Image image;
  stop_during(
      [&](const std::atomic<bool>* stop) { CHECK(renderer.render(image, {.stop = stop}).total() == 0); });
}

TEST_CASE("a survey that was stopped is made again") {
  const SceneDescription scene = described(glass_in_a_room);
  const TileRenderer renderer(scene);
  CHECK(gives_up([&] { renderer.probe(0, 0, 0); }));
  Image image;
  stop_during([&](const std::atomic<bool>* stop) { renderer.render(image, {.stop = stop}); });
  renderer.render(image);
  CHECK(differing_pixels(image, rendered(scene), 0) == 0);
}

TEST_CASE("building, the photon map and hints give up") {
  const SceneDescription scene = described(glass_in_a_room);
  CHECK(gives_up([&] { const TileRenderer renderer(scene); }));
  const std::vector<std::vector<Photon>> photons{{Photon{}}};
  CHECK(gives_up([&] { const PhotonMap map(photons, 1, 1); }));
  const TileRenderer renderer(scene);
  Image image;
  const RayCounts rays = renderer.render(image);
  CHECK(gives_up([&] { find_hints(scene, renderer, rays); }));
}

TEST_CASE("developing gives up, and its tiles still make the picture") {
  SceneDescription scene = described(glass_in_a_room);
  const int step = GENERATE(0, 1, 2);
  scene.settings.denoise = step == 0;
  if (step == 1) scene.settings.edges.emplace();
  if (step == 2) scene.settings.backdrop = Color::all(1);
  const TileRenderer renderer(scene);
  Canvas canvas = renderer.blank_canvas();
  renderer.render_tiles(all_tiles(renderer), canvas);
  const PixelArea whole{0, 0, 40, 24};
  const PreparedScene prepared = prepare_scene(scene, renderer.simd(), nullptr);
  CHECK(gives_up([&] { develop_picture(canvas, whole, prepared, renderer.simd()); }));
  const std::atomic<bool> stop = true;
  CHECK_FALSE(renderer.develop(canvas, whole, &stop));
  CHECK(differing_pixels(renderer.develop(canvas, whole, nullptr).value(), rendered(scene), 0) == 0);
}

}  // namespace glint::testing
