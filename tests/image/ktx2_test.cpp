#include <libdeflate.h>

#include "base/isolation.hpp"
#include "glint/error.hpp"
#include "image/ktx2_files.hpp"
#include "image/planes.hpp"
#include "image/sample_files.hpp"
#include "image/samples.hpp"
#include "support/catch.hpp"

namespace glint::testing {
namespace {

Bytes texels_of(const Ktx2File& file) { return decoded(file.bytes()).bytes; }

std::vector<std::string> ktx2_plane_names(const std::string& bytes) {
  std::vector<std::string> names;
  for (const ImagePlane& plane : decode_planes(bytes, "file").list) names.push_back(plane.name);
  return names;
}

/// A UASTC block of mode 8.
std::string solid_uastc_block(std::uint64_t abgr) { return packed<std::uint64_t>({0x17 | abgr << 5, 0}); }

const std::vector<std::string> basis_samples = {
    "etc1s",
    "etc1s_alpha",
    "etc1s_grey",
    "etc1s_cube",
    "uastc",
    "uastc_layers",
    "uastc_modes",
#ifdef GLINT_HAS_ZSTD
    "uastc_alpha_zstd",
#endif
};

TEST_CASE("KTX2: ETC1S and UASTC give the very texels of Binomial's transcoder") {
  const std::string name = GENERATE(from_range(basis_samples));
  CAPTURE(name);
  const Bitmap expected = decoded(sample_image(name + ".png"));
  Bytes texels;
  for (const ImagePlane& plane : decode_planes(sample_image(name + ".ktx2"), name).list) {
    CHECK(plane.bitmap.width == expected.width);
    CHECK(plane.bitmap.has_alpha == (name.find("alpha") != std::string::npos || name == "uastc_modes"));
    texels.insert(texels.end(), plane.bitmap.bytes.begin(), plane.bitmap.bytes.end());
  }
  CHECK((texels == expected.bytes));
}

TEST_CASE("KTX2: plain formats, and where each channel comes from") {
  CHECK(texels_of({.format = 9, .width = 2, .height = 0, .level = "\1\2"}) ==
        Bytes{1, 1, 1, 255, 2, 2, 2, 255});
  CHECK(texels_of({.format = 22, .level = "\1\2"}) == Bytes{1, 2, 0, 255});
  CHECK(texels_of({.format = 29, .height = 2, .level = "\1\2\3\4\5\6"}) == Bytes{1, 2, 3, 255, 4, 5, 6, 255});
  CHECK(texels_of({.format = 30, .level = "\1\2\3"}) == Bytes{3, 2, 1, 255});
  CHECK(texels_of({.format = 43, .level = "\1\2\3\4"}) == Bytes{1, 2, 3, 4});
  CHECK(texels_of({.format = 50, .level = "\1\2\3\4"}) == Bytes{3, 2, 1, 4});
  CHECK(texels_of({.format = 50, .key = "KTXswizzle", .value = "a0r1", .level = "\1\2\3\4"}) ==
        Bytes{4, 0, 3, 255});
  const Bitmap grey_alpha =
      decoded(Ktx2File{.format = 16, .key = "KTXswizzle", .value = "rrrg", .level = "\1\2"}.bytes());
  CHECK((grey_alpha.has_alpha && grey_alpha.bytes == Bytes{1, 1, 1, 2}));

  const auto uastc = [](std::uint8_t channel) {
    return texels_of({.format = 0, .model = 166, .channel = channel, .level = solid_uastc_block(0x04030201)});
  };
  CHECK(uastc(0) == Bytes{1, 2, 3, 255});
  CHECK(uastc(3) == Bytes{1, 2, 3, 4});
  CHECK(uastc(5) == Bytes{1, 4, 0, 255});
  CHECK(uastc(6) == Bytes{1, 2, 0, 255});
}

TEST_CASE("KTX2: orientation and premultiplied alpha") {
  const auto reds = [](const char* orientation) {
    const Bytes texels = texels_of({.format = 9,
                                    .width = 3,
                                    .height = 2,
                                    .key = "KTXorientation",
                                    .value = orientation,
                                    .level = "abcdef"});
    std::string letters;
    for (std::size_t i = 0; i < texels.size(); i += 4) letters += static_cast<char>(texels[i]);
    return letters;
  };
  CHECK(reds("rd") == "abcdef");
  CHECK(reds("ru") == "defabc");
  CHECK(reds("ld") == "cbafed");

  Ktx2File file{.flags = 1, .level = packed<std::uint8_t>({51, 124, 0, 102})};
  CHECK(as_texture(decoded(file.bytes())).floats.at(0) == Approx(0.5));
  file.transfer = 2;  // In sRGB, the level 124 is 0.2016.
  const Bitmap light = as_texture(decoded(file.bytes()));
  CHECK(light.linear);
  CHECK(light.floats.at(1) == Approx(0.2016 / 0.4).epsilon(1e-3));
}

TEST_CASE("KTX2: zlib supercompression") {
  const std::string texels(4 * 8 * 8, 'a');
  Ktx2File file{.width = 8, .height = 8, .scheme = 3, .level = texels, .unpacked_bytes = texels.size()};
  libdeflate_compressor* compressor = libdeflate_alloc_compressor(6);
  file.level.resize(libdeflate_zlib_compress(compressor, texels.data(), texels.size(), file.level.data(),
                                             file.level.size()));
  libdeflate_free_compressor(compressor);
  CHECK(texels_of(file) == Bytes(texels.size(), 'a'));
  file.level.back() ^= 1;
  CHECK_THROWS_WITH(texels_of(file), contains("its zlib data is damaged"));
}

TEST_CASE("KTX2: faces, layers and slices are planes, and make no texture") {
  const std::string cube = sample_image("etc1s_cube.ktx2");
  CHECK(ktx2_plane_names(cube).at(5) == "face 6");
  CHECK_THROWS_WITH(decoded(cube), contains("it is a cube map of 6 images, not one picture"));
  CHECK(unreadable_image_format(cube) == "KTX2 (cube map)");
  CHECK(ktx2_plane_names(Ktx2File{.format = 9, .depth = 2, .layers = 2, .level = "abcd"}.bytes()) ==
        std::vector<std::string>{"layer 1, slice 1", "layer 1, slice 2", "layer 2, slice 1",
                                 "layer 2, slice 2"});
  CHECK_THROWS_WITH(ktx2_plane_names(sample_image("etc1s_video.ktx2")), contains("it is a video"));
}

TEST_CASE("KTX2: what cannot be decoded is named, and sizes are checked first") {
  const auto refused = [](const Ktx2File& file, const std::string& cause) {
    CHECK_THROWS_WITH(decode_planes(file.bytes(), "file"), contains("file: bad KTX2 image: " + cause));
  };
  refused({.format = 145}, "cannot read its VkFormat 145");
  CHECK(unreadable_image_format(Ktx2File{.format = 145}.bytes()) == "KTX2 (VkFormat 145)");
  CHECK(unreadable_image_format(sample_image("uastc.ktx2")).empty());
  refused({.format = 0, .model = 167}, "cannot read its colour model 167");
  refused({.scheme = 9}, "cannot read its supercompression scheme 9");
  refused({.scheme = 1}, "it has one of ETC1S and BasisLZ without the other");
  refused({.width = 0}, "it claims 0x1 pixels");
  refused({.width = 0xFFFFFFFF, .height = 0xFFFFFFFF}, "it claims 4294967295x4294967295 pixels");
  refused({.depth = 0xFFFFFFFF, .layers = 0xFFFFFFFF}, "it claims more than 65536 images");
  refused({.width = 16384, .height = 16384, .layers = 2}, "it claims 2 images of 16384x16384 pixels");
  refused({.width = 16384, .height = 16384, .level = "abcd"}, "it has 4 bytes of texels, where");
  refused({.width = 16384, .height = 16384, .scheme = 3, .level = "abcd", .unpacked_bytes = 1 << 30},
          "its 4 bytes of texels cannot unpack to 1073741824");
  refused({.key = "KTXswizzle", .value = "rgbx", .level = "abcd"}, "its metadata is damaged");
  // The reserved mode, and the pattern 31 of mode 2.
  for (const std::uint64_t block : {0x45, 0x1D | 31 << 20})
    refused({.format = 0, .model = 166, .level = packed<std::uint64_t>({block, 0})},
            "its UASTC data is damaged");

  std::string grown = sample_image("etc1s.ktx2");
  grown.replace(20, 8, packed<std::uint32_t>({16384, 16384}));
  CHECK_THROWS_WITH(decoded(grown), contains("its ETC1S data is"));
}

TEST_CASE("KTX2: a file that is cut short is an error, and a changed one that or a whole picture") {
  const NoIsolation in_sight;
  const std::string name = GENERATE(from_range(basis_samples));
  const std::string file = sample_image(name + ".ktx2");
  std::mt19937 random(1);
  for (int round = 0; round < 100; ++round) {
    CAPTURE(name, round);
    REQUIRE_THROWS_AS(decode_planes(file.substr(0, random() % file.size()), name), Error);
    std::string changed = file;
    changed[random() % file.size()] ^= static_cast<char>(1 << round % 8);
    try {
      const Bitmap bitmap = decode_planes(changed, name).list.at(0).bitmap;
      REQUIRE(std::ssize(bitmap.bytes) + std::ssize(bitmap.floats) == 4 * bitmap.width * bitmap.height);
    } catch (const Error& error) {
      REQUIRE_THAT(error.what(), contains(name + ": "));
    }
  }
}

}  // namespace
}  // namespace glint::testing
