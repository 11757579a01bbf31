#include <array>

#include "glint/error.hpp"
#include "image/image_tags.hpp"
#include "image/planes.hpp"
#include "image/sample_files.hpp"
#include "image/samples.hpp"
#include "support/catch.hpp"

namespace glint::testing {
namespace {

using AvifLevels = std::array<int, 4>;

/// What the samples were made from, at 16 x 12 pixels.
AvifLevels ramps(int x, int y, bool with_alpha = false, int blue = 90) {
  return {40 + 8 * x, 200 - 10 * y, blue, with_alpha ? 255 - 12 * x : 255};
}

/// In 8-bit levels.
template <typename Expected>
float largest_avif_error(const Bitmap& bitmap, int width, int height, const Expected& expected) {
  REQUIRE((bitmap.width == width && bitmap.height == height));
  float largest = 0;
  for (int i = 0; i < 4 * width * height; ++i) {
    const float level =
        bitmap.bytes.empty() ? 255 * bitmap.floats.at(i) : static_cast<float>(bitmap.bytes.at(i));
    largest = std::max(largest, std::abs(level - expected(i / 4 % width, i / 4 / width)[i % 4]));
  }
  return largest;
}

TEST_CASE("AVIF: lossless, subsampled, and deep with premultiplied alpha") {
  const auto opaque = [](int x, int y) { return ramps(x, y); };
  const auto fading = [](int x, int y) { return ramps(x, y, true); };
  const Bitmap lossless = decoded(sample_image("lossless_alpha.avif"));
  CHECK(lossless.has_alpha);
  CHECK(largest_avif_error(lossless, 16, 12, fading) == 0);

  const Bitmap subsampled = decoded(sample_image("yuv420.avif"));
  CHECK_FALSE(subsampled.has_alpha);
  CHECK(largest_avif_error(subsampled, 16, 12, opaque) <= 8);

  const Bitmap deep = decoded(sample_image("premultiplied_10_bits.avif"));
  CHECK((deep.bytes.empty() && !deep.linear && !deep.premultiplied));
  CHECK(largest_avif_error(deep, 16, 12, fading) <= 5);
}

TEST_CASE("AVIF: a picture is cropped, then turned, then mirrored") {
  // 10 x 6 pixels from (2, 4). The turn brings their right column to the top, and the mirror their top row to
  // the right.
  const auto expected = [](int x, int y) { return ramps(2 + 9 - y, 4 + 5 - x); };
  CHECK(largest_avif_error(decoded(sample_image("cropped_turned_mirrored.avif")), 6, 10, expected) == 0);
}

TEST_CASE("AVIF: a sequence has all of its frames, whichever brand comes first") {
  std::string file = sample_image("sequence.avif");
  if (GENERATE(false, true)) {
    file.replace(file.find("avif"), 4, "avis");
    file.replace(8, 4, "avif");
  }
  const ImagePlanes planes = decode_planes(file, "file");
  REQUIRE(planes.list.size() == 2);
  CHECK(planes.list[1].name == "frame 2");
  CHECK(planes.list[1].seconds == Approx(0.1));
  CHECK(largest_avif_error(planes.list[1].bitmap, 16, 12,
                           [](int x, int y) { return ramps(x, y, false, 150); }) == 0);
  CHECK(decode_planes(file, "file", 1).list.at(1).bitmap.bytes == planes.list[1].bitmap.bytes);
  CHECK(decoded(file).bytes == planes.list[0].bitmap.bytes);
}

TEST_CASE("AVIF: its colours are tagged by codes or by a profile") {
  std::string file = sample_image("yuv420.avif");
  CHECK(read_image_tags(file).curve == ImageTags::Curve::usual);
  CHECK_FALSE(read_image_tags(file).primaries);
  const std::size_t box = file.find("nclx");
  file[box + 5] = 9;
  file[box + 7] = 16;
  CHECK(read_image_tags(file).curve == ImageTags::Curve::pq);
  CHECK(read_image_tags(file).primaries.value_or(Chromaticities())[0] == 0.708);
  CHECK(read_image_tags(file.replace(box, 11, "profprofile")).profile == "profile");
}

TEST_CASE("AVIF: only the tags of the main picture count") {
  using namespace std::string_literals;
  const auto box = [](const std::string& type, const std::string& content) {
    return "\0\0\0"s + static_cast<char>(8 + content.size()) + type + content;
  };
  const std::string properties = box(
      "ipco", box("colr", "nclx\0\x09\0\x10"s) + box("colr", "nclx\0\x01\0\x12"s) + box("colr", "profmine"));
  // Item 1 has the first property, item 2 the second, and item 3 the first and, as essential, the third.
  const std::string links = GENERATE("\0\0\0\0\0\0\0\3"s +
                                         "\0\1\1\1"
                                         "\0\2\1\2"
                                         "\0\3\2\1\x83"s,
                                     "\1\0\0\1\0\0\0\3"s +
                                         "\0\0\0\1\1\0\1"
                                         "\0\0\0\2\1\0\2"
                                         "\0\0\0\3\2\0\1\x80\3"s);
  const auto tags_with_primary = [&](char item) {
    return read_image_tags(box("ftyp", "avif") +
                           box("meta", "\0\0\0\0"s + box("pitm", "\0\0\0\0\0"s + item) +
                                           box("iprp", properties + box("ipma", links))));
  };
  CHECK(tags_with_primary(1).curve == ImageTags::Curve::pq);
  CHECK(tags_with_primary(2).curve == ImageTags::Curve::hlg);
  CHECK(tags_with_primary(2).profile.empty());
  CHECK(tags_with_primary(3).profile == "mine");
  CHECK(tags_with_primary(4).curve == ImageTags::Curve::usual);
}

TEST_CASE("AVIF: damage is an error") {
  const std::string file = sample_image("yuv420.avif");
  CHECK_THROWS_WITH(decoded(file.substr(0, file.size() - 9)),
                    contains("file: bad AVIF image: the file is truncated"));
  for (std::size_t size = 1; size < file.size(); size += 13)
    CHECK_THROWS_AS(decoded(file.substr(0, size)), Error);
  std::string huge = file;
  huge.replace(file.find("ispe") + 8, 8, "\x7F\xFF\xFF\xFF\x7F\xFF\xFF\xFF");
  CHECK_THROWS_WITH(decoded(huge), contains("file: bad AVIF image: "));
}

}  // namespace
}  // namespace glint::testing
