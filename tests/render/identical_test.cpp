#include <cstring>

#include "glint/render.hpp"
#include "render/rendering.hpp"
#include "simd/target.hpp"

namespace glint::testing {
namespace {

std::vector<std::filesystem::path> gallery() {
  std::vector<std::filesystem::path> scenes;
  for (const auto& entry : std::filesystem::directory_iterator(GLINT_SCENES)) {
    if (entry.path().extension() == ".json") scenes.push_back(entry.path());
  }
  std::ranges::sort(scenes);
  return scenes;
}

}  // namespace

TEST_CASE("every scene has the same floats for any thread count and instruction set, and in a probe") {
  const std::filesystem::path file = GENERATE(from_range(gallery()));
  const int samples = GENERATE(from_range(under_sanitizers ? std::vector{2} : std::vector{1, 3}));
  INFO(file << " with " << samples << " samples");
  const Scene scene =
      load(file, {.overrides = {"/render/width=45", "/render/height=35", "/render/photons=3000",
                                fmt::format("/render/samples={}", samples)}});
  const Image expected = render(scene, {.threads = 1});
  CHECK(mean_of(expected).x() > 0);
  std::vector<std::string> targets = supported_simd_targets();
  if (under_sanitizers) targets = {targets[file.stem().native().size() % targets.size()]};
  for (const std::string& simd : targets) {
    INFO(simd);
    const Image image = render(scene, {.threads = 3, .simd = simd});
    CHECK(std::memcmp(image.values().data(), expected.values().data(), expected.values().size_bytes()) == 0);
  }

  // A probe shows a pixel as it is before denoising.
  if (scene.description().settings.denoise) return;
  const TileRenderer renderer(scene.description());
  for (int x = 2; x < 45; x += 5) {
    const ProbedPixel probed = renderer.probe(x, 20, samples);
    CHECK(probed.color.as<double>() == pixel_of(expected, x, 20));
    Vec3 sum;
    for (const std::vector<ProbedRay>& tree : probed.trees) {
      for (const ProbedRay& ray : tree) sum += ray.contribution.as<double>();
    }
    CHECK(sum / static_cast<double>(samples) == Near{pixel_of(expected, x, 20)});
  }
}

}  // namespace glint::testing
