#include "denoise/denoise.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "film/canvas.hpp"
#include "render/rendering.hpp"

namespace glint::testing {
namespace {

const std::string lit_corner = R"("camera": {"eye": [0, 2, 6], "look_at": [0, 0.7, 0], "fov": 30},
    "render": {"width": 64, "height": 48, "samples": 8}, "background": 0.3, "ambient_occlusion": {"samples": 1},
    "lights": [{"type": "area", "corner": [-3, 4, 0], "edges": [[3, 0, 0], [0, 0, 3]], "color": 4, "samples": 1}],
    "objects": [{"type": "plane", "point": [0, 0, 0], "normal": [0, 1, 0],
                 "material": {"kd": {"type": "checker", "low": 0.1, "high": 0.8, "scale": 2}}},
                {"type": "box", "min": [-4, 0, -2], "max": [4, 4, -1.5], "material": {"kd": [0.7, 0.3, 0.2]}},
                {"type": "sphere", "center": [-0.8, 0.6, 0], "radius": 0.6, "material": {"kd": 0.6, "ks": 0.2}},
                {"type": "sphere", "center": [0.8, 0.6, 0], "radius": 0.6, "material": {"km": 0.9}}])";

double mean_error(const Image& image, const Image& truth) {
  double sum = 0;
  for (std::size_t i = 0; i < truth.values().size(); ++i)
    sum += std::abs(image.values()[i] - truth.values()[i]);
  return sum / static_cast<double>(truth.values().size());
}

/// The picture of a flat wall, each of whose pixels has four samples from light(x, y) in one part.
Image denoised(Pace pace, Estimate NegativePixel::*part, const std::function<double(int, int)>& light,
               const std::function<float(int, int)>& shine = {}) {
  constexpr int side = 64;
  Canvas negative(side, side, pace == Pace::quick ? NegativeForm::packed : NegativeForm::exact);
  for (int i = 0; i < side * side; ++i) {
    const int x = i % side, y = i / side;
    std::array<double, 4> samples{};
    for (double& sample : samples) sample = light(x, y);
    const auto [a, b, c, d] = samples;
    const double mean = (a + b + c + d) / 4,
                 spread = std::max((a * a + b * b + c * c + d * d) / 4 - mean * mean, 0.0);
    NegativePixel pixel{.albedo = {Color::all(shine ? 0 : 1)},
                        .solid = 1,
                        .shine = Color::all(shine ? shine(x, y) : 0),
                        .normal = {0, 0, 1},
                        .openness = 1};
    pixel.*part = {Color::all(static_cast<float>(mean)), static_cast<float>(a + b - c - d) / 4,
                   static_cast<float>(spread / 3)};
    negative.paint({x, y, 1, 1}, &pixel.seen.mean.x);
  }
  return denoise(negative.negative(), {0, 0, side, side}, {.simd = "auto", .pace = pace});
}

/// The root of the mean square, and the largest.
std::pair<double, double> errors_of(const Image& image, const std::function<double(int, int)>& truth) {
  double squares = 0, largest = 0;
  for (int i = 0; i < image.width() * image.height(); ++i) {
    const int x = i % image.width(), y = i / image.width();
    largest = std::max(largest, std::abs(image.pixel(x, y)[0] - truth(x, y)));
    squares += std::pow(image.pixel(x, y)[0] - truth(x, y), 2);
  }
  return {std::sqrt(squares / image.width() / image.height()), largest};
}

double half(int /*x*/, int /*y*/) { return 0.5; }

/// The quick recipe averages fewer than half as many pixels.
double noise_left(Pace pace) { return pace == Pace::quick ? 1.5 : 1; }

}  // namespace

TEST_CASE("the denoiser keeps flat light flat and edges sharp, takes noise away, and conserves light") {
  const auto part = GENERATE(&NegativePixel::direct, &NegativePixel::indirect, &NegativePixel::glossy);
  const Pace pace = GENERATE(Pace::thorough, Pace::quick);
  Random random(3);
  CHECK(errors_of(denoised(pace, part, half), half).second < 1e-5);
  // The mean of four such samples is off by 1 / sqrt(48).
  const Image even = denoised(pace, part, [&](int, int) { return random.between(0, 1); });
  CHECK(errors_of(even, half).first < 0.2 * noise_left(pace) / std::sqrt(48.0));
  const auto step = [](int x, int /*y*/) { return x < 29 ? 0.1 : 0.9; };
  CHECK(errors_of(denoised(pace, part, [&](int x, int y) { return step(x, y) * random.between(0.8, 1.2); }),
                  step)
            .second < 0.1);
  // Half of the light comes in one sample of 50.
  double sum = 0;
  const Image sparkling = denoised(pace, part, [&](int, int) {
    const double light = random.between(0, 50) < 1 ? 12.5 : 0.25;
    sum += light;
    return light;
  });
  CHECK(mean_of(sparkling) == grey(sum / (4 * 64 * 64), 0.03));
}

TEST_CASE("a lone firefly leaves no blotch") {
  const auto part = GENERATE(&NegativePixel::direct, &NegativePixel::indirect, &NegativePixel::glossy);
  const Pace pace = GENERATE(Pace::thorough, Pace::quick);
  const double brightness = GENERATE(100, 1e4);
  Random random(4);
  bool has_flown = false;
  const Image picture = denoised(pace, part, [&](int x, int y) {
    return x == 30 && y == 35 && !std::exchange(has_flown, true) ? brightness : random.between(0.4, 0.6);
  });
  CHECK(errors_of(picture, half).second < 0.05 * noise_left(pace));
}

TEST_CASE("a small glint does not spread") {
  const auto part = GENERATE(&NegativePixel::direct, &NegativePixel::glossy);
  const Pace pace = GENERATE(Pace::thorough, Pace::quick);
  Random random(4);
  const auto in_glint = [](int x, int y) { return x / 3 == 10 && y / 3 == 11; };
  const Image picture = denoised(pace, part, [&](int x, int y) {
    return in_glint(x, y) ? 1000 * std::pow(random.between(0, 1), 4) : random.between(0.4, 0.6);
  });
  float brightest = 0;
  for (int i = 0; i < 64 * 64; ++i)
    brightest = std::max(brightest, in_glint(i % 64, i / 64) ? 0 : picture.pixel(i % 64, i / 64)[0]);
  CHECK(brightest < 0.75);
}

TEST_CASE("the denoiser keeps a pattern on metal") {
  Random random(5);
  const auto color = [](int x, int y) { return (x / 3 + y / 3) % 2 == 0 ? 0.3F : 0.9F; };
  const Pace pace = GENERATE(Pace::thorough, Pace::quick);
  const Image picture = denoised(
      pace, &NegativePixel::glossy, [&](int x, int y) { return color(x, y) * random.between(0, 2); }, color);
  CHECK(errors_of(picture, color).first < 0.04 * noise_left(pace));
}

TEST_CASE("the rows that the filter works on at a time, and the lanes, change no pixel") {
  const Pace pace = GENERATE(Pace::thorough, Pace::quick);
  const SceneDescription scene = described(
      lit_corner, {"/render/integrator=path", "/render/denoise=true", "/render/transparent=true",
                   "/render/width=21", "/render/height=230", "/render/samples=2", "/camera/fov=50"});
  const TileRenderer renderer(scene);
  Canvas canvas = renderer.blank_canvas();
  std::vector<int> tiles(renderer.tile_count());
  std::iota(tiles.begin(), tiles.end(), 0);
  renderer.render_tiles(tiles, canvas);
  const auto filtered = [&](int threads, const std::string& simd) {
    Image picture;
    with_threads(threads, [&] {
      picture = denoise(canvas.negative(), {0, 0, 21, 230},
                        {.simd = simd, .pace = pace, .alpha = true, .blurred_view = true});
    });
    return picture;
  };
  // With this many threads, a band holds all rows.
  const Image whole = filtered(115, "auto");
  CHECK(differing_pixels(filtered(1, "auto"), whole, 0) == 0);
  CHECK(differing_pixels(filtered(11, "scalar"), whole, 0) == 0);
}

TEST_CASE("a packed negative keeps light to a part in 2,000, and what is seen directly and alpha exactly") {
  Random random(8);
  Canvas canvas(1, 1, NegativeForm::packed_with_more);
  for (int i = 0; i < 200; ++i) {
    const auto scale = static_cast<float>(std::pow(10, random.between(-8, 8)));
    const Color color = (abs(random.point(1)) + Vec3::all(0.1)).as<float>() * scale;
    const float deviation = brightness_of(color) * static_cast<float>(random.between(0.01, 1));
    const Estimate light{color, -deviation, i % 10 == 0 ? -1 : deviation * deviation};
    const NegativePixel given{
        .seen = light, .indirect = light, .solid = 0.3F, .normal = {0, -1, 0}, .depth = scale};
    canvas.paint({0, 0, 1, 1}, &given.seen.mean.x);
    const NegativePixel kept = canvas.negative().at(0, 0);
    CHECK((kept.seen.mean == color && kept.solid == 0.3F && kept.depth == scale &&
           kept.normal == given.normal));
    CHECK(max_component(abs(quotient(kept.indirect.mean, color) - Color::all(1))) <= 1 / 2048.0F);
    CHECK(std::abs(kept.indirect.imbalance / light.imbalance - 1) < 0.11F);
    CHECK(std::abs(kept.indirect.variance / light.variance - 1) < 0.23F);
    CHECK((kept.direct.mean == Color{} && kept.direct.variance == 0));
  }
}

TEST_CASE("denoising brings a picture nearer to the converged one, and keeps its brightness") {
  const std::string integrator = std::string("/render/integrator=") + GENERATE("whitted", "path");
  const Image truth = rendered(lit_corner, {integrator, "/render/samples=256", "/render/seed=9"});
  const Image noisy = rendered(lit_corner, {integrator}),
              clean = rendered(lit_corner, {integrator, "/render/denoise=true"});
  CHECK(mean_error(clean, truth) < 0.8 * mean_error(noisy, truth));
  CHECK(mean_of(clean) == Near{mean_of(noisy), 0.01});
}

TEST_CASE("denoising leaves a texture, a glow and alpha as they are") {
  const std::string scene = R"("camera": {"eye": [0, 0, 5], "fov": 30}, "ambient": 0,
      "render": {"width": 48, "height": 48, "samples": 8, "integrator": "path", "transparent": true},
      "lights": [{"type": "directional", "direction": [0, 0, -1]}],
      "objects": [{"type": "disc", "center": [0, 0, 0], "normal": [0, 0, 1], "radius": 1, "material": {
        "kd": {"type": "noise", "scale": 9}, "ke": {"type": "checker", "projection": "planar", "scale": 7}}}])";
  CHECK(differing_pixels(rendered(scene, {"/render/denoise=true"}), rendered(scene), 0.01) == 0);
}

TEST_CASE("a caught shadow is denoised along an object's outline too") {
  const std::string ball =
      R"("camera": {"eye": [0, 5, 3], "look_at": [0, 0.8, 0], "fov": 30}, "background": 1,
      "render": {"width": 64, "height": 64, "samples": 16, "integrator": "path", "transparent": true}, "lights": [],
      "objects": [{"type": "sphere", "center": [0, 1, 0], "radius": 1})";
  const std::string scene = ball + ", " + floor_of(R"("shadow_catcher": true)") + "]";
  const Image bare = rendered(ball + "]"), truth = rendered(scene, {"/render/samples=256"}),
              true_bare = rendered(ball + "]", {"/render/samples=256"});
  const auto outline_error = [&](const Image& image) {
    double sum = 0;
    for (std::size_t i = 3; i < image.values().size(); i += 4) {
      const float open = 1 - bare.values()[i], true_open = 1 - true_bare.values()[i];
      if (open < 0.2F || open > 0.8F) continue;
      sum += std::abs((1 - image.values()[i]) / open - (1 - truth.values()[i]) / true_open);
    }
    return sum;
  };
  CHECK(outline_error(rendered(scene, {"/render/denoise=true"})) < 0.47 * outline_error(rendered(scene)));
}

TEST_CASE("denoising keeps the depth of a faint shadow") {
  // A ball of radius r hides r^2 h / d^3 of an even sky's light, from a floor that lies h below its centre.
  const std::string scene =
      R"("camera": {"eye": [0, 1, 0], "look": [0, -1, 0], "up": [0, 0, 1], "fov": 10}, "background": 1, "lights": [],
      "ambient": 1, "ambient_occlusion": {"samples": 1, "distance": 100},
      "render": {"width": 96, "height": 96, "samples": 4, "transparent": true, "denoise": true},
      "objects": [{"type": "sphere", "center": [0, 10, 0], "radius": 1.5}, )" +
      floor_of(R"("shadow_catcher": true)") + "]";
  const Image image = rendered(scene, {GENERATE("/render/integrator=path", "/render/integrator=whitted")});
  double alpha = 0;
  for (int i = 0; i < 64 * 64; ++i) alpha += image.pixel(16 + i % 64, 16 + i / 64)[3];
  CHECK(alpha / (64 * 64) == Approx(0.0225).epsilon(0.2));
}

}  // namespace glint::testing
