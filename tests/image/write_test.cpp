#include <libdeflate.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/files.hpp"
#include "base/parallel.hpp"
#include "image/samples.hpp"
#include "image/zlib_stream.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace glint::testing {
namespace {

using Levels = std::vector<std::uint8_t>;

Image image_of(std::initializer_list<float> values, int channels = 3) {
  Image image(static_cast<int>(values.size()) / channels, 1, channels);
  std::ranges::copy(values, image.values().begin());
  return image;
}

double encoded_exactly(double light, double gamma) {
  if (gamma != Display::srgb) return std::pow(light, 1 / gamma);
  return light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 5.0 / 12) - 0.055;
}

/// The two floats on either side of the start of each level, found by bisection.
Image level_boundaries(double gamma) {
  Image image(255, 1);
  for (int level = 0; level < 255; ++level) {
    float below = 0, above = 1;
    while (std::nextafter(below, above) < above) {
      const float middle = (below + above) / 2;
      (encoded_exactly(middle, gamma) * 255 < level + 0.5 ? below : above) = middle;
    }
    image.pixel(level, 0)[0] = below;
    image.pixel(level, 0)[1] = above;
  }
  return image;
}

TEST_CASE("8-bit levels change exactly half way") {
  const double gamma = GENERATE(as<double>{}, Display::srgb, 1.0, 2.2, 0.3, 8.0);
  const Bitmap bitmap = written_and_read(level_boundaries(gamma), "a.png", {.gamma = gamma});
  Levels expected;
  for (std::uint8_t level = 0; level < 255; ++level) {
    expected.insert(expected.end(), {level, static_cast<std::uint8_t>(level + 1), 0, 255});
  }
  CHECK(bitmap.bytes == expected);
}

TEST_CASE("every value gets its nearest level, in all rows of all bands") {
  const Image image = noise_image(601, 450);
  const int bits = GENERATE(8, 16);
  const Bitmap bitmap = written_and_read(image, GENERATE("a.png", "a.ppm"), {.bits = bits});
  const double top = (1 << bits) - 1;
  int wrong = 0;
  for (std::size_t i = 0; i < image.values().size(); ++i) {
    const double level = bits == 8 ? bitmap.bytes[i + i / 3] : std::round(bitmap.floats[i + i / 3] * top);
    if (level != std::round(encoded_exactly(image.values()[i], Display::srgb) * top)) ++wrong;
  }
  CHECK(wrong == 0);
}

TEST_CASE("light outside the display's range is clamped, and NaN is black") {
  constexpr float infinity = std::numeric_limits<float>::infinity();
  const Image image = image_of({-1, -0.0F, -infinity, NAN, infinity, 1e30F});
  const ToneMap tone_map = GENERATE(ToneMap::clamp, ToneMap::reinhard, ToneMap::filmic);
  CHECK(written_and_read(image, "a.png", {.tone_map = tone_map}).bytes ==
        Levels{0, 0, 0, 255, 0, 255, 255, 255});
}

TEST_CASE("exposure and tone mapping follow their formulas, and leave float formats alone") {
  const Image image = image_of({0.125F, 0.75F, 2});
  const auto levels = [&](ToneMap tone_map) {
    return written_and_read(image, "a.ppm", {.gamma = 1, .exposure = 1, .tone_map = tone_map}).bytes;
  };
  CHECK(levels(ToneMap::clamp) == Levels{64, 255, 255, 255});
  CHECK(levels(ToneMap::reinhard) == Levels{51, 153, 204, 255});  // 1/5, 3/5 and 4/5.
  CHECK(levels(ToneMap::filmic) == Levels{95, 224, 248, 255});    // 0.3741, 0.8768 and 0.9734.
  for (const char* name : {"a.hdr", "a.exr", "a.pfm"}) {
    CHECK(encode_image(image, name, {.exposure = 3, .tone_map = ToneMap::filmic}) ==
          encode_image(image, name));
  }
}

TEST_CASE("alpha is kept where a format has it, and elsewhere the image lies over black") {
  const Image image = image_of({1, 0.5F, 0, 0.25F}, 4);
  for (const char* name : {"a.png", "a.bmp", "a.tga"}) {
    CHECK(written_and_read(image, name).bytes == Levels{255, 188, 0, 64});
  }
  CHECK(written_and_read(image, "a.png", {.exposure = -2, .bits = 16}).floats[3] == 16384.0F / 65535);
  CHECK(written_and_read(image, "a.exr").floats == std::vector<float>{0.25F, 0.125F, 0, 0.25F});
  CHECK(with_straight_alpha(written_and_read(image, "a.exr")).floats ==
        std::vector<float>{1, 0.5F, 0, 0.25F});
  CHECK(written_and_read(image, "a.ppm", {.gamma = 1}).bytes == Levels{64, 32, 0, 255});
  for (const char* name : {"a.hdr", "a.pfm"}) {
    CHECK(written_and_read(image, name).floats == std::vector<float>{0.25F, 0.125F, 0, 1});
  }
}

TEST_CASE("a PNG is tagged with its encoding") {
  using namespace std::string_literals;
  const std::string srgb = encode_image(Image(1, 1), "a.png");
  CHECK(srgb.find("gAMA\0\0\xB1\x8F"s) < srgb.find("IDAT"));  // 45455
  CHECK(srgb.find("\1sRGB\0"s) < srgb.find("IDAT"));
  const std::string plain = encode_image(Image(1, 1), "a.png", {.gamma = 2});
  CHECK(plain.find("gAMA\0\0\xC3\x50"s) < plain.find("IDAT"));  // 50000
  CHECK(plain.find("sRGB") == std::string::npos);
}

TEST_CASE("float formats keep unclamped light") {
  Image image = noise_image(GENERATE(5, 300), 270);
  for (float& value : image.values()) value = value < 0.8F ? 0.999F : (value - 0.8F) * 5000;
  const std::string name = GENERATE("a.exr", "a.pfm", "a.hdr");
  const Bitmap bitmap = written_and_read(image, name);
  REQUIRE(bitmap.linear);
  double worst = 0;
  for (std::size_t i = 0; i < image.values().size(); ++i) {
    const float brightest = std::ranges::max(image.values().subspan(i / 3 * 3, 3));
    worst = std::max<double>(worst, std::abs(bitmap.floats[i + i / 3] - image.values()[i]) / brightest);
  }
  CHECK(worst <= (name == "a.hdr" ? 1.0 / 255 : 0));
}

TEST_CASE("RGBE rounds to the nearest mantissa, and holds nothing negative") {
  const Image image = image_of({1, 0.504F, 0.503F, 1.999F, 0.99F, -1, NAN, 3e38F, 0});
  CHECK(written_and_read(image, "a.hdr").floats ==
        std::vector<float>{1, 65 / 128.0F, 0.5F, 1, 2, 63 / 64.0F, 0, 1, 0, 0x1.FEp126F, 0, 1});
}

TEST_CASE("BMP and TGA have the levels of an 8-bit PNG") {
  const Image image = noise_image(GENERATE(1, 7, 300), 5, GENERATE(3, 4));
  CHECK((written_and_read(image, GENERATE("a.bmp", "a.TGA"), {.bits = 16}).bytes ==
         written_and_read(image, "a.png").bytes));
}

TEST_CASE("a JPEG is close to the PNG, whatever depth is asked for") {
  Image image(300, 40);
  for (std::size_t i = 0; i < image.values().size(); ++i) {
    image.values()[i] = 0.2F + static_cast<float>(i / 3 % 300 * (i % 3)) / 800;
  }
  const Levels exact = written_and_read(image, "a.png").bytes;
  const Levels lossy = written_and_read(image, "a.JPEG", {.bits = 16}).bytes;
  CHECK(std::ranges::equal(exact, lossy, [](int a, int b) { return std::abs(a - b) <= 3; }));
}

TEST_CASE("files are the same for any number of threads") {
  const Image image = noise_image(400, 600, 4);
  const char* name = GENERATE("a.png", "a.jpg", "a.ppm", "a.hdr", "a.exr", "a.pfm");
  std::string one, three;
  with_threads(1, [&] { one = encode_image(image, name); });
  with_threads(3, [&] { three = encode_image(image, name); });
  CHECK((one == three));
}

TEST_CASE("pieces of every kind of deflate block join into one zlib stream") {
  // Short pieces get fixed codes, noise is stored, and long pieces of changing kinds take several blocks.
  std::mt19937 random(1);
  std::vector<Levels> pieces;
  Levels whole;
  for (int i = 0; i < 150; ++i) {
    Levels& piece = pieces.emplace_back(1 + random() % (i % 15 == 0 ? 200'000 : i % 2 == 0 ? 3000 : 100));
    for (std::size_t at = 0, kinds = 1; at < piece.size();) {
      if (at % 20'000 == 0) kinds = std::size_t{1} << (random() % 9);
      piece[at++] = random() % kinds;
      if (kinds == 256 || random() % 50 != 0) continue;
      const std::size_t back = 1 + random() % at,
                        end = std::min<std::size_t>(at + random() % 300, piece.size());
      for (; at < end && at % 20'000 != 0; ++at) piece[at] = piece[at - back];
    }
    whole.insert(whole.end(), piece.begin(), piece.end());
  }
  const std::string stream = zlib_stream(pieces.size(), [&](std::size_t i) { return pieces[i]; });
  Levels inflated(whole.size());
  libdeflate_decompressor* inflater = libdeflate_alloc_decompressor();
  CHECK(libdeflate_zlib_decompress(inflater, stream.data(), stream.size(), inflated.data(), inflated.size(),
                                   nullptr) == LIBDEFLATE_SUCCESS);
  libdeflate_free_decompressor(inflater);
  CHECK((inflated == whole));
}

TEST_CASE("an image that cannot be written leaves the earlier file alone") {
  const Scratch folder;
  const auto file = folder.write("a.png", "earlier");
  CHECK_THROWS_WITH(write_image(Image(), file), contains("a.png: cannot write: the image has no pixels"));
  CHECK_THROWS_WITH(write_image(Image(1, 1), file, {.bits = 12}), contains("8 or 16"));
  CHECK_THROWS_WITH(write_image(Image(1, 1), file, {.gamma = -1}), contains("gamma"));
  CHECK(read_file(file) == "earlier");
}

TEST_CASE("the extension names the format, in any letter case") {
  CHECK_THROWS_WITH(require_image_format("a.tif"),
                    contains("a.tif") && contains(".png, .jpg") && contains("or .pfm"));
  CHECK_THROWS_WITH(require_image_format("a"), contains("no extension"));
  CHECK_NOTHROW(require_image_format("a.PNG"));
  CHECK(is_linear_format("a.EXR"));
  CHECK_FALSE(is_linear_format("a.png"));
}

}  // namespace
}  // namespace glint::testing
