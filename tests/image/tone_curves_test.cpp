#include "image/tone_curves.hpp"

#include <algorithm>
#include <array>

#include "image/samples.hpp"
#include "support/catch.hpp"

namespace glint::testing {
namespace {

/// Symbol for symbol as Khronos's specification has it.
std::array<double, 3> khronos_neutral(Color in) {
  const double f90 = 0.04, ks = 0.8 - f90, kd = 0.15;
  const double x = std::min({in.x, in.y, in.z});
  const double f = x <= 2 * f90 ? x - x * x / (4 * f90) : f90;
  const double p = std::max({in.x - f, in.y - f, in.z - f});
  const double pn = 1 - (1 - ks) * (1 - ks) / (p + 1 - 2 * ks);
  const double g = 1 / (kd * (p - pn) + 1);
  std::array<double, 3> out{};
  for (int c = 0; c < 3; ++c) out[c] = p <= ks ? in[c] - f : (in[c] - f) * pn / p * g + pn * (1 - g);
  return out;
}

/// Channels from 1/1000 to `most`, as likely in one decade as in another.
Color light_of_any_size(std::mt19937& random, double most) {
  const auto channel = [&] { return static_cast<float>(0.001 * std::pow(1000 * most, random() / 0x1p32)); };
  return {channel(), channel(), channel()};
}

Bytes neutral_levels(Color light, double exposure = 0) {
  Image image(1, 1);
  for (int c = 0; c < 3; ++c) image.pixel(0, 0)[c] = light[c];
  return written_and_read(image, "a.ppm", {.exposure = exposure, .tone_map = ToneMap::neutral}).bytes;
}

TEST_CASE("the neutral tone map is Khronos PBR Neutral") {
  std::mt19937 random(1);
  for (int i = 0; i < 2000; ++i) {
    const Color light = light_of_any_size(random, i % 2 == 0 ? 2 : 1000);
    for (int c = 0; c < 3; ++c)
      REQUIRE(neutral_tone(light)[c] == Approx(khronos_neutral(light)[c]).epsilon(1e-6));
  }
  // Its promise: lit by white, a plastic shows its base colour.
  CHECK(neutral_levels(Color{0.5029F, 0.2159F, 0.0513F} + Color::all(0.04F)) == Bytes{188, 128, 64, 255});
  CHECK(neutral_levels(Color::all(0.25F), 2) == Bytes{240, 240, 240, 255});  // 1 - 0.24^2 / 0.44
  CHECK(neutral_levels({}) == Bytes{0, 0, 0, 255});
  CHECK(neutral_levels({-1, NAN, 0.2159F}) == Bytes{0, 0, 128, 255});
  CHECK(neutral_levels({INFINITY, 0, 0}) == Bytes{255, 255, 255, 255});
}

TEST_CASE("the inverse of the neutral tone map gives the light back") {
  std::mt19937 random(2);
  for (int i = 0; i < 2000; ++i) {
    const Color light = light_of_any_size(random, 4);
    const Color back = light_shown_as(neutral_tone(light), {.exposure = 1, .tone_map = ToneMap::neutral}) * 2;
    // The curve is flat where the least channel nears 0, so rounding weighs more there.
    for (int c = 0; c < 3; ++c) REQUIRE(back[c] == Approx(light[c]).epsilon(1e-4).margin(1e-3));
  }
}

TEST_CASE("paper that the neutral tone map cannot show keeps its hue and saturation") {
  const Display display{.tone_map = ToneMap::neutral};
  const auto shown = [&](Color paper) { return neutral_levels(light_shown_as(paper, display)); };
  CHECK(shown(Color::all(1)) == Bytes{255, 255, 255, 255});
  CHECK(shown({1, 0.9387F, 0.7991F}) == Bytes{255, 248, 231, 255});
  CHECK(shown({1, 0, 0}) == Bytes{226, 0, 0, 255});  // 0.76

  std::mt19937 random(3);
  for (int i = 0; i < 2000; ++i) {
    const Color paper = min(light_of_any_size(random, 30), Color::all(1));
    const Color nearest = nearest_shown(paper, display), light = light_shown_as(paper, display);
    const float scale = max_component(nearest) / max_component(paper),
                least = std::min({light.x, light.y, light.z});
    REQUIRE(least >= 0);
    // It is darkened only if brighter light would need a negative channel, or would be all but white.
    REQUIRE((scale > 0.999F || least < 0.02F));
    for (int c = 0; c < 3; ++c) REQUIRE(neutral_tone(light)[c] == Approx(scale * paper[c]).margin(1e-4));
  }
}

}  // namespace
}  // namespace glint::testing
