#include "film/film.hpp"

#include "film/negative.hpp"
#include "render/rendering.hpp"

namespace glint::testing {
namespace {

const std::vector<Channel> every_kind{
    {"color", 3, Channel::Kind::color},     {"alpha", 1, Channel::Kind::coverage},
    {"plain", 1, Channel::Kind::mean},      {"noisy", 3, Channel::Kind::estimate},
    {"biased", 1, Channel::Kind::weighted}, {"bias", 1, Channel::Kind::weight}};

/// Of the pixel 5, 7. In every plane the sample i has the value i, and only the odd ones cover the pixel.
void add_counting_samples(Film& film, int first, int end) {
  const auto samples = std::make_unique<Samples>();
  samples->size = end - first;
  for (int i = first; i < end; ++i) {
    samples->x[i - first] = 5;
    samples->y[i - first] = 7;
    samples->index[i - first] = i;
    samples->color[0][i - first] = static_cast<float>(i);
    samples->coverage[i - first] = static_cast<float>(i % 2);
  }
  samples->observed.assign(total(every_kind, &Channel::planes), samples->color[0]);
  film.add(*samples);
}

}  // namespace

TEST_CASE("a film makes each kind of channel of its samples, however they are divided") {
  const int pause = GENERATE(0, 3, 4, 8);
  Film earlier(every_kind, true), film(every_kind, true);
  earlier.start({5, 7, 1, 1}, {});
  add_counting_samples(earlier, 0, pause);
  film.start({5, 7, 1, 1}, earlier.sums());
  add_counting_samples(film, pause, 8);
  std::vector<float> pixel(film.pixel_floats());
  film.write(pixel.data());
  // The halves of 0 to 7 have the means 1.5 and 5.5. Their variance is 6, and their squares add up to 140.
  CHECK(pixel == std::vector<float>{4, 0, 0, 0.5F, 3.5F, 3.5F, 3.5F, 3.5F, -2, 6.0F / 8, 140.0F / 28});
}

TEST_CASE("the sums of a negative have the form of those in stored checkpoints") {
  Film film({negative_channels.begin(), negative_channels.end()}, false);
  film.start({0, 0, 1, 1}, {});
  const TileSums sums = film.sums();
  REQUIRE(sums.size() == std::size_t{48 + 376} * tile_pixels);
  const auto counts = [&](std::size_t byte) {
    TileSums other = sums;
    other[byte] = 1;
    return !is_same_sums(sums, other);
  };
  for (std::size_t byte = 0; byte < 48; ++byte) CHECK(counts(std::size_t{48} * 7 + byte) == (byte < 44));
  for (std::size_t byte = 0; byte < 376; ++byte) CHECK(counts(sums.size() - 376 + byte) == (byte < 368));
}

TEST_CASE("the parts of a negative add up to the colour that the probe finds") {
  const SceneDescription scene =
      described(R"("camera": {"eye": [0, 2, 4], "look_at": [0, 0.5, 0], "fov": 40},
      "render": {"width": 12, "height": 8, "samples": 5, "denoise": true, "photons": 2000}, "background": [0.2, 0.3, 0.5],
      "lights": [{"type": "point", "position": [2, 4, 2]}], "objects": [)" +
                    floor_of(R"("kd": 0.6, "ks": 0.2)") + R"(,
      {"type": "sphere", "center": [0.8, 0.7, 0], "radius": 0.7, "material": {"kt": 0.9, "ior": 1.5, "abbe": 20}},
      {"type": "sphere", "center": [-0.8, 0.7, 0], "radius": 0.7, "material": {"kd": 0.1, "km": 0.8, "ke": 0.1}}])",
                {std::string("/render/integrator=") + GENERATE("whitted", "path")});
  const TileRenderer renderer(scene);
  Canvas canvas = renderer.blank_canvas();
  renderer.render_tiles(std::vector{0}, canvas);
  for (int i = 0; i < 12 * 8; ++i) {
    const NegativePixel pixel = canvas.negative().at(i % 12, i / 12);
    const Color parts = pixel.seen.mean + pixel.direct.mean + pixel.indirect.mean + pixel.glossy.mean;
    Vec3 rays;
    for (const std::vector<ProbedRay>& tree : renderer.probe(i % 12, i / 12, 5).trees) {
      for (const ProbedRay& ray : tree) rays += ray.contribution.as<double>() / 5;
    }
    CHECK(parts.as<double>() == Near{rays, 1e-3});
  }
}

}  // namespace glint::testing
