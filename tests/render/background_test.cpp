// Tiles that see only the background are filled without tracing, which must not show.
#include <numeric>

#include "base/parallel.hpp"
#include "integrators/view/view.hpp"
#include "render/rendering.hpp"
#include "simd/built_targets.hpp"

namespace glint::testing {
namespace {

/// A box, which fills its bounds, before a camera of any kind that has a window.
SceneDescription box_in_view(unsigned seed) {
  Random random(seed);
  SceneDescription scene =
      described(R"("objects": [{"type": "box", "min": [-1, -1, -1], "max": [1, 1, 1]}])");
  scene.settings = {.width = 24,
                    .height = 16,
                    .samples = 16,
                    .filter = static_cast<PixelFilter>(seed % 4),
                    .transparent = true};
  const bool orthographic = seed % 3 == 0;
  const Vec3 look = seed % 2 == 0 ? random.direction() : Vec3{0, 0, -1};
  scene.camera = {.type = orthographic ? Camera::Type::orthographic : Camera::Type::perspective,
                  .eye = random.point(1) - look * 6,
                  .look = look,
                  .window_height = random.between(1, 2) * (orthographic ? 5 : 1),
                  .shift_x = random.between(-0.2, 0.2),
                  .shift_y = random.between(-0.2, 0.2),
                  .oblique_x = orthographic ? random.between(-0.3, 0.3) : 0,
                  .oblique_y = orthographic ? random.between(-0.3, 0.3) : 0,
                  .aperture = seed % 5 < 2 ? random.between(0, 2) : 0,
                  .focus_distance = random.between(3, 12)};
  if (seed % 7 < 2) scene.objects.push_back({Plane{{0, -8, 0}, {0, seed % 7 == 0 ? 1.0 : -1.0, 0}}, {}, 0});
  return scene;
}

/// A disc on each side of the camera puts it inside their medium, and it looks out between them.
Settings in_a_leaky_haze() {
  std::string discs;
  for (int i = 0; i < 6 * max_leaf_size; ++i) {  // Copies, so that no leaf spans a gap.
    Vec3 out;
    out[i % 3] = i % 2 == 0 ? 1 : -1;
    discs += fmt::format(
        R"({0}{{"type": "disc", "center": {1}, "normal": {1}, "radius": 0.2, "material": "haze"}})",
        i == 0 ? "" : ", ", json(out));
  }
  return {R"(/materials=[{"name": "haze", "kt": 1, "ior": 1, "scattering": 0.2, "absorption": 0.1}])",
          "/objects=[" + discs + "]", R"(/camera={"eye": [0, 0, 0], "look": [1, 1, 1], "fov": 20})"};
}

/// Each tile in a job of its own, so that none can be filled from another.
RayCounts render_apart(const TileRenderer& renderer, Canvas& canvas) {
  RayCounts counts;
  for (int tile = 0; tile < renderer.tile_count(); ++tile)
    counts += renderer.render_tiles({&tile, 1}, canvas);
  return counts;
}

}  // namespace

TEST_CASE("no sample hits anything in a pixel that is said to see nothing") {
  int clear = 0, found = 0;
  for (unsigned seed = 1; seed <= 120; ++seed) {
    const SceneDescription scene = box_in_view(seed);
    const Image image = rendered(scene);
    const std::vector<std::string> targets = supported_simd_targets();
    const std::string& simd = targets[seed / 4 % targets.size()];
    const PreparedScene prepared = prepare_scene(scene, simd, nullptr);
    int wrong = 0;
    for (int y = 0; y < image.height(); ++y) {
      for (int x = 0; x < image.width(); ++x) {
        const bool is_clear = image.pixel(x, y)[3] == 0;
        clear += is_clear ? 1 : 0;
        if (GLINT_KERNEL_FOR(simd, sees_nothing)(prepared, {x, y, 1, 1})) ++(is_clear ? found : wrong);
      }
    }
    INFO(simd << " with the seed " << seed);
    REQUIRE(wrong == 0);
  }
  CHECK(found > clear / 2);
}

TEST_CASE("filled tiles have the pixels and the counts of traced ones") {
  const std::string integrator = GENERATE("whitted", "path");
  const Settings changes = GENERATE(
      Settings{}, Settings{"/render/samples=3", "/render/filter=\"gaussian\""},
      Settings{"/render/transparent=true"},
      Settings{"/render/samples=80", "/render/noise_target=0.5", "/render/width=100", "/render/height=40"},
      Settings{"/render/denoise=true"},
      Settings{R"(/objects/0/material={"kt": 1, "ior": 1.5, "abbe": 20, "absorption": 0.3})"},
      in_a_leaky_haze(),
      Settings{R"(/lights/0={"type": "sphere", "position": [-1, -1, 0], "radius": 0.3, "visible": true})"},
      Settings{R"(/background={"type": "gradient", "zenith": 1, "horizon": 0.2})"},
      Settings{R"(/objects/0={"type": "implicit", "function": "x*x + y*y + z*z - 1", "min": [-1, -1, -1],
                              "max": [1, 1, 1]})"},
      Settings{R"(/camera={"type": "equirectangular", "eye": [0, 0, 5], "look": [0, 0, 1]})"});
  Settings settings{"/render/integrator=\"" + integrator + '"'};
  settings.insert(settings.end(), changes.begin(), changes.end());
  CAPTURE(settings);
  const SceneDescription scene = described(R"(
      "render": {"width": 170, "height": 110, "samples": 1, "photons": 1000}, "background": [0.1, 0.3, 0.7],
      "camera": {"eye": [0, 0, 5], "look": [0, 0, -1], "fov": 50}, "lights": [{"type": "point", "position": [3, 3, 3]}],
      "objects": [{"type": "sphere", "center": [1.5, -1, 0], "radius": 0.5}])",
                                           settings);
  const TileRenderer renderer(scene);
  Canvas apart = renderer.blank_canvas(), together = renderer.blank_canvas();
  const RayCounts expected = render_apart(renderer, apart);
  std::vector<int> tiles(renderer.tile_count());
  std::iota(tiles.begin(), tiles.end(), 0);
  RayCounts counts;
  with_threads(1, [&] { counts = renderer.render_tiles(tiles, together); });
  CHECK(counts.camera == expected.camera);
  CHECK(counts.total() == expected.total());
  const PixelArea whole{0, 0, scene.settings.width, scene.settings.height};
  for (int y = 0; y < whole.height; ++y)
    REQUIRE(std::ranges::equal(together.row(whole, y), apart.row(whole, y)));
}

}  // namespace glint::testing
