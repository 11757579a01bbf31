#include "compare/noise.hpp"

#include <random>

#include "compare/stored_light.hpp"
#include "image/image_formats.hpp"
#include "support/catch.hpp"

namespace glint {
namespace {

using Brightness = std::function<double(int x, int y)>;

/// Each value is `truth` on average. One in `rarity` is a firefly, and those hold a tenth of the light.
Image noisy_image(const Brightness& truth, double noise, std::mt19937& random, int rarity = 0) {
  Image image(48, 36);
  std::normal_distribution<double> error(0, noise);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      double factor = std::exp(error(random) - noise * noise / 2);
      if (rarity > 0) factor *= 0.9 + (random() % rarity == 0 ? 0.1 * rarity : 0);
      std::fill_n(image.pixel(x, y), 3, static_cast<float>(truth(x, y) * factor));
    }
  }
  return image;
}

bool differs_beyond_noise(const Image& then, const Brightness& now, double noise, std::mt19937& random,
                          std::span<const PixelArea> ignored = {}) {
  SeedRenders renders;
  for (Image& render : renders) render = noisy_image(now, noise, random);
  const Bitmap reference = decode_bitmap(encode_image(then, "a.png"), "a.png");
  return difference_beyond_noise(renders, reference, {}, ignored).has_value();
}

double shaded_wall(int x, int y) { return y < 4 && x > 30 ? 5 : 0.02 + 0.01 * x; }

}  // namespace

TEST_CASE("more noise, less noise and fireflies are no difference") {
  std::mt19937 random(1);
  const double then = GENERATE(0.001, 0.05, 0.7), now = GENERATE(0.001, 0.05, 0.7);
  const int rarity = GENERATE(0, 40);
  CAPTURE(then, now, rarity);
  CHECK_FALSE(differs_beyond_noise(noisy_image(shaded_wall, then, random, rarity), shaded_wall, now, random));
}

TEST_CASE("faint and wide, small, thin and fine changes all stand out from noise") {
  std::mt19937 random(2);
  const Image then = noisy_image(shaded_wall, 0.05, random);
  const std::vector<Brightness> factors{
      [](int /*x*/, int /*y*/) { return 1.04; },
      [](int x, int y) { return x / 4 == 5 && y / 4 == 5 ? 0.6 : 1; },
      [](int x, int /*y*/) { return x == 20 ? 0.5 : 1; },
      [](int x, int y) { return (x + y) % 2 == 0 ? 0.7 : 1.3; },
  };
  for (std::size_t i = 0; i < factors.size(); ++i) {
    CAPTURE(i);
    const auto now = [&](int x, int y) { return shaded_wall(x, y) * factors[i](x, y); };
    CHECK(differs_beyond_noise(then, now, 0.02, random));
    CHECK(differs_beyond_noise(then, now, 0.02, random, {{{20, 20, 4, 4}}}) == (i != 1));
  }
}

TEST_CASE("stored levels give back their light under any display") {
  Image ramp(50, 1);
  for (int x = 0; x < 50; ++x) *ramp.pixel(x, 0) = 0.1F + 0.007F * static_cast<float>(x);
  const Display display =
      GENERATE(Display{}, Display{.gamma = 1, .exposure = 1}, Display{.tone_map = ToneMap::reinhard},
               Display{.tone_map = ToneMap::filmic});
  const Bitmap file = decode_bitmap(encode_image(ramp, "a.png", display), "a.png");
  const StoredLight stored(file, display);
  for (int x = 0; x < 50; ++x) {
    CHECK(stored.read(x, 0) == Approx(*ramp.pixel(x, 0)).epsilon(0.02));
    CHECK(stored.read(x, 0) == stored.rounded(*ramp.pixel(x, 0), 1, 0));
  }
}

}  // namespace glint
