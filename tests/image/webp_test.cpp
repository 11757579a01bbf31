#include <webp/encode.h>

#include "image/samples.hpp"
#include "support/catch.hpp"

namespace glint::testing {
namespace {

std::string webp_of(const Bitmap& bitmap, bool lossless) {
  std::uint8_t* out = nullptr;
  const std::uint8_t* rgba = bitmap.bytes.data();
  const std::size_t size =
      lossless ? WebPEncodeLosslessRGBA(rgba, bitmap.width, bitmap.height, 4 * bitmap.width, &out)
               : WebPEncodeRGBA(rgba, bitmap.width, bitmap.height, 4 * bitmap.width, 100, &out);
  std::string file(out, out + size);
  WebPFree(out);
  return file;
}

TEST_CASE("WebP, lossless and lossy, with and without alpha") {
  const Bitmap noise = written_and_read(noise_image(9, 4), "a.png");
  CHECK(decoded(webp_of(noise, true)).bytes == noise.bytes);
  CHECK_FALSE(decoded(webp_of(noise, true)).has_alpha);

  const std::string file = webp_of({.width = 1, .height = 1, .bytes = {200, 100, 50, 64}}, false);
  const Bitmap lossy = decoded(file);
  CHECK(lossy.has_alpha);
  CHECK(lossy.bytes[0] == Approx(200).margin(3));
  CHECK(lossy.bytes[2] == Approx(50).margin(3));
  CHECK(lossy.bytes[3] == 64);
  CHECK_THROWS_WITH(decoded(file.substr(0, file.size() - 9)),
                    contains("file: bad WebP image: the file is trunc"));
}

}  // namespace
}  // namespace glint::testing
