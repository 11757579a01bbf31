// The scalar kernels keep each ray in a packet of its own. The others sort rays that have parted into new
// packets, and must take along all that a ray remembers.
#include <cstring>

#include "render/rendering.hpp"
#include "simd/target.hpp"

namespace glint::testing {
namespace {

/// Shards of mirror, glass, haze and a veil, a few pixels wide, in a corner of two mirroring planes.
SceneDescription shards(const Scratch& folder, unsigned seed, const Settings& settings) {
  Random random(seed);
  const std::string map =
      write_map(folder, "noise.pfm", 64, 64, [&](int, int) { return abs(random.point(1)); });
  std::string objects = floor_of(fmt::format(R"("kd": {{"file": {}}}, "km": 0.3)", map)) + R"(,
      {"type": "plane", "point": [0, 0, -1.5], "normal": [0, 0, 1], "material": {"kd": 0.3, "km": 0.6}})";
  for (int i = 0; i < 120; ++i) {
    const Vec3 place = random.point(1) + Vec3{0, 1, 0};
    objects += fmt::format(R"(, {{"type": "{}, "material": "{}",
        "transform": [{{"rotate": [1, 2, 3, {}]}}, {{"translate": {}}}]}})",
                           i % 3 == 0 ? R"(sphere", "center": [0, 0, 0], "radius": 0.15)"
                                      : R"(box", "min": [0, 0, 0], "max": [0.3, 0.2, 0.1])",
                           std::array{"mirror", "glass", "haze", "veil"}[i % 4], random.between(0, 360),
                           json(place));
  }
  SceneDescription scene = described(fmt::format(R"(
      "camera": {{"eye": [0, 1.5, 3], "look": [0, -0.2, -1]}}, "background": [0.2, 0.3, 0.5],
      "render": {{"width": 64, "height": 64, "samples": 1, "max_depth": 3, "nested_media": true}},
      "lights": [{{"type": "point", "position": [2, 4, 3]}}],
      "materials": [{{"name": "mirror", "kd": 0.2, "km": [0.8, 0.6, 0.4]}},
                    {{"name": "glass", "kt": 0.9, "fresnel": true, "absorption": [2, 1, 0]}},
                    {{"name": "haze", "kt": 1, "ior": 1, "scattering": 2}},
                    {{"name": "veil", "kd": 0.5, "km": 0.3}}],
      "objects": [{}])",
                                                 objects),
                                     settings);
  edit(*std::ranges::find(scene.materials, "veil", &Material::name),
       [](MaterialDraft& m) { m.opacity = {0.5F}; });
  return scene;
}

}  // namespace

TEST_CASE("rays that part at small mirrors and panes have the same floats for any instruction set") {
  const Scratch folder;
  const Settings settings = GENERATE(Settings{}, Settings{"/render/denoise=true", "/render/samples=2"});
  const SceneDescription scene = shards(folder, GENERATE(1, 2), settings);
  const Image expected = rendered(scene);
  REQUIRE(mean_of(expected).x() > 0.05);
  for (const std::string& simd : supported_simd_targets()) {
    INFO(simd);
    const Image image = rendered(scene, Pass::color, simd);
    CHECK(std::memcmp(image.values().data(), expected.values().data(), expected.values().size_bytes()) == 0);
  }
}

}  // namespace glint::testing
