#include "formats/load.hpp"
#include "render/rendering.hpp"

// How rays end.
namespace glint::testing {
namespace {

std::string plane_at(double height, const std::string& material) {
  return fmt::format(R"({{"type": "plane", "point": [0, {}, 0], "normal": [0, 1, 0], "material": {{{}}}}})",
                     height, material);
}

std::string hall(const std::string& material) {
  return R"("ambient": 0, "lights": [], "objects": [)" + plane_at(-1, material) + ", " +
         plane_at(1, material) + "]";
}

Settings with_no_depth(const std::string& integrator, int samples) {
  return {"/render/integrator=" + integrator, fmt::format("/render/samples={}", samples)};
}

}  // namespace

TEST_CASE("with no max_depth, a bright room has all its light") {
  const double kd = GENERATE(0.9, 0.98);
  const std::string room = fmt::format(
      R"("objects": [{{"type": "sphere", "center": [0, 0, 0], "radius": 1, "material": {{"kd": {}, "ke": 1}}}}])",
      kd);
  CHECK(seen(room, {}, {0, 1, 0}, with_no_depth("path", 16384)) == grey(1 / (1 - kd), 0.025));
}

TEST_CASE("with no max_depth, facing mirrors show all their images") {
  const std::string integrator = GENERATE("whitted", "path");
  const double km = GENERATE(0.8, 0.98);
  CHECK(seen(hall(fmt::format(R"("kd": 0, "km": {}, "ke": 1)", km)), {}, {0, 1, 0},
             with_no_depth(integrator, 16384)) == grey(1 / (1 - km), 0.025));
}

TEST_CASE("with no max_depth, a pile of plates lets through what Stokes found") {
  const int plates = GENERATE(6, 15);
  std::string objects = plane_at(99, R"("kd": 0, "ke": 1)");
  for (int i = 1; i <= plates; ++i) {
    objects += fmt::format(R"(, {{"type": "box", "min": [-9, {}, -9], "max": [9, {}, 9],
                                  "material": {{"kt": 1, "ior": 1.5, "fresnel": true}}}})",
                           2 * i, 2 * i + 1);
  }
  Settings settings = GENERATE(with_no_depth("whitted", 32), with_no_depth("path", 16384));
  if (settings[0].ends_with("whitted")) settings.emplace_back("/render/min_weight=0");
  CHECK(seen(R"("ambient": 0, "background": 0, "lights": [], "objects": [)" + objects + "]", {}, {0, 1, 0},
             settings) == grey(0.96 / (1 + (2 * plates - 1) * 0.04), 0.03));
}

TEST_CASE("with no max_depth, rays that lose no light still end, and none is dropped") {
  const auto [integrator, material, most_rays] = GENERATE(table<std::string, std::string, std::uint64_t>(
      {{"path", R"("kd": 1)", 400},
       {"whitted", R"("km": 1)", 200},
       {"whitted", R"("km": 1, "kt": 1, "thin": true)", 40'000},
       {"whitted", R"("km": 1, "ke": 1)", 40'000}}));
  std::string objects = plane_at(-9, R"("km": 1)") + ", " + plane_at(9, R"("km": 1)");
  for (const double height : {-2, -1, 1, 2}) objects += ", " + plane_at(height, material);
  SceneDescription scene = described(
      R"("camera": {"eye": [0, 0, 0], "look": [0, 1, 0]}, "render": {"width": 8, "height": 4}, "lights": [], "objects": [)" +
          objects + "]",
      with_no_depth(integrator, 1));
  // Those that glow are blended layers.
  for (Material& each : scene.materials)
    edit(each, [](MaterialDraft& m) { m.opacity.value = m.ke.value == Color{} ? 1 : 0.5F; });
  Image image;
  const RayCounts counts = TileRenderer(scene).render(image);
  CHECK(counts.dropped == 0);
  CHECK(counts.non_finite == 0);
  CHECK(counts.total() < 32 * most_rays);
}

TEST_CASE("trees that fade within ten bounces are the same with no max_depth") {
  const std::string scene =
      R"("camera": {"eye": [0, 1, 4], "look_at": [0, 1, 0]}, "background": 0.5,
      "render": {"width": 24, "height": 24, "samples": 1}, "objects": [)" +
      floor_of(R"("kd": 0.5, "km": 0.4)") +
      R"(, {"type": "sphere", "center": [0, 1, 0], "radius": 1, "material": {"km": 0.1, "kt": 0.3, "ior": 1.2}}])";
  CHECK(differing_pixels(rendered(scene), rendered(scene, {"/render/max_depth=10"}), 0) == 0);
}

TEST_CASE("only the course's scenes have a depth without asking") {
  const std::string objects = R"("objects": [{"type": "sphere", "center": [0, 0, 0], "radius": 1}])";
  CHECK(load_json("{" + objects + "}", "course.json", {}).settings.max_depth == 10);
  CHECK(!described(objects).settings.max_depth);
  CHECK(!described(objects, {"/photo=true"}).settings.max_depth);
}

TEST_CASE("a path's last hit finds a wide lamp in a narrow highlight as well as any other hit") {
  const std::string scene = R"("camera": {"eye": [0, 1, 1], "look_at": [0, 0, 0]},
      "render": {"integrator": "path", "width": 8, "height": 8, "samples": 16},
      "lights": [{"type": "area", "corner": [-9, 3, -9], "edges": [[18, 0, 0], [0, 0, 18]]}], "objects": [)" +
                            floor_of(R"("model": "ggx", "kd": 0.9, "metallic": 1, "roughness": 0.1)") + "]";
  const Image last = rendered(scene, {"/render/max_depth=0"});
  CHECK(mean_of(last) == grey(0.9, 0.03));
  CHECK(differing_pixels(last, rendered(scene), 1e-4) == 0);
}

}  // namespace glint::testing
