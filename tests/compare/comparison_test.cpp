#include <cmath>
#include <limits>

#include "compare/bitmaps.hpp"
#include "compare/pictures.hpp"
#include "suite/test_reports.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace glint::testing {
namespace {

constexpr float infinite_light = std::numeric_limits<float>::infinity();

Bitmap float_pixel(float value, bool linear = true) {
  return {.width = 1, .height = 1, .floats = {value, value, value, 1}, .linear = linear};
}

/// Why the pair fails, or nothing.
std::string verdict(const Bitmap& image, const Bitmap& reference, const Tolerances& tolerances = {}) {
  std::string text;
  for (const std::string& failure : compare_pair({image, reference}, tolerances).failures) text += failure;
  return text;
}

/// 100 grey pixels, and the same with (3, 2) off by 12 levels and (7, 5) by 3 and 4.
struct TwoSpots {
  Bitmap reference = flat_bitmap(10, 10, {100, 100, 100, 255});
  Bitmap image = reference;

  TwoSpots() {
    image.bytes[4 * 23 + 1] = 88;
    image.bytes[4 * 57] = 103;
    image.bytes[4 * 57 + 2] = 104;
  }

  std::string judged(const Tolerances& tolerances) const { return verdict(image, reference, tolerances); }
};

TEST_CASE_METHOD(TwoSpots, "the pixel metrics follow their definitions") {
  const Metrics metrics = metrics_of(image, reference);
  CHECK(metrics.differing_pixels == 2);
  CHECK(metrics.max_diff == 12);
  CHECK(metrics.max_diff_x == 3);
  CHECK(metrics.max_diff_y == 2);
  CHECK(metrics.rmse == Approx(13 / std::sqrt(300)));
  CHECK(metrics.psnr == Approx(10 * std::log10(255.0 * 255 * 300 / 169)));
}

TEST_CASE_METHOD(TwoSpots, "each threshold holds up to its value, and a failure says by how much") {
  CHECK_THAT(judged({}), contains("2 pixels differ"));
  CHECK(judged({.max_diff = 12}).empty());
  CHECK_THAT(judged({.max_diff = 11}), contains("1 pixel differs") && contains("1 above --max-diff 11"));
  CHECK(judged({.max_diff = 4, .max_pixels = 1}).empty());
  CHECK_THAT(judged({.max_diff = 3, .max_pixels = 1}), contains("1 more than --max-pixels 1"));
  CHECK(judged({.max_pixels = 2, .max_pixels_is_percent = true}).empty());
  CHECK_THAT(judged({.max_pixels = 1.99, .max_pixels_is_percent = true}), contains("--max-pixels 1.99%"));
  CHECK(judged({.min_psnr = 50.6}).empty());
  CHECK_THAT(judged({.min_psnr = 51}), contains("50.62 dB, 0.3769 below --min-psnr 51"));
  CHECK(judged({.max_flip = 0.1, .min_ssim = 0.9}).empty());
  CHECK_THAT(judged({.max_flip = 1e-4, .min_ssim = 1}), contains("--max-flip") && contains("--min-ssim"));
  CHECK_THAT(judged({.max_diff = 1, .max_flip = 1}), contains("--max-diff"));
  CHECK_FALSE(judged({.max_diff = NAN}).empty());
}

TEST_CASE("equal black images have perfect, defined metrics") {
  const Bitmap black = flat_bitmap(20, 20, {0, 0, 0, 255});
  const Metrics metrics = metrics_of(black, black);
  CHECK(metrics.psnr == infinite_light);
  CHECK(metrics.ssim == 1);
  CHECK(metrics.flip_max == 0);
  CHECK(verdict(black, black, {.max_diff = 0, .max_flip = 0, .min_psnr = 999, .min_ssim = 1}).empty());
}

TEST_CASE("no threshold lets another size or a non-finite value pass") {
  const Tolerances loose =
      GENERATE(Tolerances{.max_diff = infinite_light}, Tolerances{.max_pixels = 1e9},
               Tolerances{.max_flip = 1}, Tolerances{.min_psnr = -1e9}, Tolerances{.min_ssim = -1});
  CHECK_THAT(verdict(flat_bitmap(2, 3, {}), flat_bitmap(3, 2, {}), loose),
             contains("is 2x3 and the reference 3x2"));
  for (const float odd : {NAN, infinite_light, -infinite_light}) {
    for (const Bitmap& other : {float_pixel(0), float_pixel(1), flat_bitmap(1, 1, {255, 255, 255, 255})}) {
      CHECK_THAT(verdict(float_pixel(odd), other, loose), contains("NaN or infinity"));
      CHECK_THAT(verdict(other, float_pixel(odd), loose), contains("NaN or infinity"));
    }
    CHECK(verdict(float_pixel(odd), float_pixel(odd), loose).empty());
  }
  CHECK_FALSE(verdict(float_pixel(NAN), float_pixel(infinite_light), loose).empty());
  CHECK_FALSE(verdict(float_pixel(-infinite_light), float_pixel(infinite_light), loose).empty());
}

TEST_CASE("a clear pixel is neither white nor black, to any metric") {
  const std::uint8_t grey = GENERATE(0, 255);
  const Metrics metrics =
      metrics_of(flat_bitmap(12, 12, {grey, grey, grey, 0}), flat_bitmap(12, 12, {grey, grey, grey, 255}));
  CHECK(metrics.max_diff == 255);
  CHECK(metrics.rmse == Approx(127.5));
  CHECK(metrics.ssim < 0.01);
  CHECK(metrics.flip_mean > 0.9);
}

TEST_CASE("premultiplied images are compared as stored, so light under no alpha counts") {
  const auto glow = [](float light, float alpha) {
    return Bitmap{.width = 1,
                  .height = 1,
                  .floats = {light, light, light, alpha},
                  .linear = true,
                  .has_alpha = true,
                  .premultiplied = true};
  };
  CHECK(metrics_of(glow(0.25F, 0.5F), glow(0.5F, 0.5F)).max_diff == 63.75);
  CHECK(metrics_of(glow(0, 0), glow(1, 0)).flip_mean > 0.9);
  CHECK(metrics_of(glow(0.2F, 0.2F), glow(0.9F, 0.2F)).flip_mean > 0.5);
  CHECK(verdict(glow(0.1F, 0.2F), flat_bitmap(1, 1, {188, 188, 188, 51})).empty());
  // A PNG's alpha is straight, or the report would show dark edges.
  CHECK(decode_bitmap(preview_png(glow(0.1F, 0.2F)), "preview").bytes ==
        std::vector<std::uint8_t>{188, 188, 188, 51});
}

TEST_CASE("depths and encodings meet on one scale") {
  for (int level = 0; level < 255; ++level) {
    const auto byte = static_cast<std::uint8_t>(level);
    const Bitmap deep = float_pixel(static_cast<float>((level + 1) * 257) / 65535, false);
    CHECK(metrics_of(deep, flat_bitmap(1, 1, {byte, byte, byte, 255})).max_diff == 1);
  }
  CHECK(metrics_of(float_pixel(1.0F / 65535, false), float_pixel(0, false)).max_diff == Approx(1.0 / 257));
  CHECK(verdict(float_pixel(0.5F), flat_bitmap(1, 1, {188, 188, 188, 255})).empty());
  CHECK(metrics_of(float_pixel(10), float_pixel(12)).max_diff == 510);
  CHECK_FALSE(verdict(float_pixel(0.5F), float_pixel(std::nextafter(0.5F, 1.0F))).empty());
  CHECK(verdict(float_pixel(0.0F), float_pixel(-0.0F)).empty());
}

TEST_CASE("the heat map is black only where pixels are equal, and brightens with the difference") {
  Bitmap ramp = flat_bitmap(256, 1, {0, 0, 0, 255});
  for (int x = 0; x < 256; ++x) ramp.bytes[4 * x] = x;
  const Image map = heat_map({ramp, flat_bitmap(256, 2, {0, 0, 0, 255})});
  const auto luminance = [&](int x, int y) {
    return 0.2126 * map.pixel(x, y)[0] + 0.7152 * map.pixel(x, y)[1] + 0.0722 * map.pixel(x, y)[2];
  };
  CHECK(luminance(0, 0) == 0);
  CHECK(luminance(1, 0) > 0.04);
  for (int x = 1; x < 256; ++x) CHECK(luminance(x, 0) > luminance(x - 1, 0));
  CHECK(luminance(0, 1) == Approx(1));
}

TEST_CASE("the library compares files") {
  const Scratch folder;
  const auto dark = folder.write("dark.pgm", "P2 1 1 255 10"),
             light = folder.write("light.pgm", "P2 1 1 255 12");
  CHECK_FALSE(compare(dark, light).passed());
  CHECK(compare(dark, light, {.max_diff = 2}).passed());
  CHECK_THROWS_WITH(compare(dark, folder / "none.png"), contains("none.png"));
}

TEST_CASE("markup holds any bytes as text") {
  CHECK(escape_markup("<b>&'\"\n") == "&#60;b&#62;&#38;&#39;&#34;&#10;");
  CHECK(escape_markup("\u00E9\x01\xFF\xEF\xBF\xBF!") == "\u00E9\uFFFD\uFFFD\uFFFD!");
  CHECK(encode_base64("f") == "Zg==");  // From RFC 4648.
  CHECK(encode_base64("fooba") == "Zm9vYmE=");
  CHECK(encode_base64("\xFB\xFF\xBF") == "+/+/");
}

}  // namespace
}  // namespace glint::testing
