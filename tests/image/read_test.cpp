// The files here are spelt out from their specifications. tests/cli/test_compare.py has the kinds of PNG.
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <libdeflate.h>

#include <map>

#include "base/isolation.hpp"
#include "glint/error.hpp"
#include "image/samples.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace glint::testing {
namespace {

using namespace std::string_literals;

std::string bytes_of(std::initializer_list<std::uint8_t> values) { return {values.begin(), values.end()}; }

// Each of these has one column: red above blue.
std::string column_bmp() {
  return "BM" +
         bytes_of({62, 0, 0, 0, 0, 0, 0, 0, 54, 0, 0, 0, 40, 0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 1, 0, 24, 0}) +
         std::string(24, 0) + bytes_of({255, 0, 0, 0, 0, 0, 255, 0});
}

std::string column_tga(bool runs) {
  std::string header = bytes_of({0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 2, 0, 24, 0});
  if (runs) header[2] = 10;
  return header + (runs ? bytes_of({128, 255, 0, 0, 0, 0, 0, 255}) : bytes_of({255, 0, 0, 0, 0, 255}));
}

/// Its palette is black, red and blue.
std::string bmp_of_runs(std::uint8_t width, std::uint8_t height, std::uint8_t bits, const std::string& runs) {
  return "BM" +
         bytes_of({0, 0, 0, 0, 0, 0, 0, 0, 66, 0, 0, 0, 40, 0, 0, 0, width, 0, 0, 0, height, 0, 0, 0}) +
         bytes_of({1, 0, bits, 0, static_cast<std::uint8_t>(8 / bits), 0, 0, 0}) + std::string(12, 0) +
         bytes_of({3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 255, 0, 255, 0, 0, 0}) + runs;
}

/// Without the trailer, which holds no pixels. The 3-bit codes are clear, 0, 1 and end.
std::string column_gif(const std::string& extension = "") {
  return "GIF89a" + bytes_of({1, 0, 2, 0, 0x80, 0, 0, 255, 0, 0, 0, 0, 255}) + extension +
         bytes_of({0x2C, 0, 0, 0, 0, 1, 0, 2, 0, 0, 2, 2, 0x44, 0x0A, 0});
}

std::vector<std::string> one_file_of_each_kind() {
  std::vector<std::string> files{column_bmp(), column_tga(false), column_tga(true), column_gif(),
                                 bmp_of_runs(1, 2, 8, bytes_of({1, 2, 0, 0, 1, 1}))};
  for (const char* name : {"a.png", "a.jpg", "a.ppm", "a.hdr", "a.exr", "a.pfm"}) {
    files.push_back(encode_image(noise_image(9, 4, 4), name));
  }
  // Longer than stb's buffer, which it fills in another way.
  files.push_back(column_tga(false).replace(12, 1, 1, 100) + std::string(594, 'x'));
  files.push_back(encode_image(noise_image(3, 2), "flat.hdr"));
  return files;
}

TEST_CASE("each simple format gives its rows from the top") {
  const std::string file = GENERATE(
      column_bmp(), column_tga(false), column_tga(true), column_gif() + ";", "P6 1 2 255 \xFF\0\0\0\0\xFF"s,
      "P6\r\n# by hand\r\n1 2\r\n255\r\n\xFF\0\0\0\0\xFF"s, "P3\n1 # wide\n2\n15\n15 0 0\t0 0 15"s);
  const Bitmap bitmap = decoded(file);
  CHECK(bitmap.width == 1);
  CHECK(bitmap.bytes == Bytes{255, 0, 0, 255, 0, 0, 255, 255});
  CHECK_FALSE(bitmap.has_alpha);
  CHECK_FALSE(bitmap.linear);
}

TEST_CASE("a TGA may go from right to left") {
  const std::string row = column_tga(false).replace(12, 6, bytes_of({2, 0, 1, 0, 24, 16}));
  CHECK(decoded(row).bytes == Bytes{255, 0, 0, 255, 0, 0, 255, 255});
}

TEST_CASE("BMP runs repeat, list, skip and end early") {
  const auto letters = [](const std::string& file) {
    const Bytes bytes = decoded(file).bytes;
    std::string text;
    for (std::size_t i = 0; i < bytes.size(); i += 4)
      text += bytes[i] != 0 ? 'r' : bytes[i + 2] != 0 ? 'b' : '.';
    return text;
  };
  CHECK(letters(bmp_of_runs(5, 3, 8, bytes_of({2, 1, 0, 3, 2, 0, 2, 0, 0, 0, 0, 2, 3, 1, 1, 2, 0, 1}))) ==
        "...b......rrb.b");
  CHECK(letters(bmp_of_runs(5, 2, 4, bytes_of({0, 5, 0x12, 0x21, 0x10, 0, 0, 0, 6, 0x21, 0, 1}))) ==
        "brbrbrbbrr");
}

TEST_CASE("a TGA's fourth byte is alpha only if it says so") {
  const auto alphas = [](std::uint8_t bits, std::uint8_t alpha, const std::string& ending = "") {
    const Bitmap bitmap =
        decoded(column_tga(false).substr(0, 16) + bytes_of({32, bits, 1, 2, 3, 0, 4, 5, 6, alpha}) + ending);
    return std::array<int, 3>{bitmap.has_alpha, bitmap.bytes[3], bitmap.bytes[7]};
  };
  const auto extension = [](std::uint8_t kind) {
    return std::string(494, 0) + bytes_of({kind, 26, 0, 0, 0, 0, 0, 0, 0}) + "TRUEVISION-XFILE.\0"s;
  };
  CHECK(alphas(0, GENERATE(0, 77)) == std::array{0, 255, 255});
  CHECK(alphas(8, 77) == std::array{1, 77, 0});
  CHECK(alphas(8, 0) == std::array{1, 0, 0});
  CHECK(alphas(8, 0, extension(3)) == std::array{1, 0, 0});
  CHECK(alphas(8, 0, extension(2)) == std::array{0, 255, 255});
}

TEST_CASE("a wrong checksum on an ancillary PNG chunk loses nothing") {
  std::string png = encode_image(Image(1, 1), "a.png");
  png.insert(png.find("IDAT") - 4, "\0\0\0\3tEXta\0bcrc!\0\0\0\6tRNS\0\0\0\0\0\0crc!"s);
  png.insert(png.find("IEND") - 4, "\0\0\0\3tEXta\0bcrc!"s);
  CHECK(decoded(png).bytes == Bytes{0, 0, 0, 0});
}

TEST_CASE("a Radiance texture is the light before its exposures") {
  const auto file = [](const std::string& lines) {
    return decoded("#?RADIANCE\n" + lines + "\n-Y 1 +X 1\n" + bytes_of({128, 128, 128, 132}));
  };
  CHECK(as_texture(file("EXPOSURE=  4.0e+00\nEXPOSURE=0.5\nCOLORCORR=1 2 4\n")).floats == Floats{4, 2, 1, 1});
  CHECK(as_texture(file("EXPOSURE=0\nEXPOSURE=\nEXPOSURE=x\n\tEXPOSURE=2\n")).floats == Floats{8, 8, 8, 1});
  CHECK(file("EXPOSURE=4\n").floats == Floats{8, 8, 8, 1});
}

TEST_CASE("a GIF's transparent colour is clear") {
  const Bitmap bitmap = decoded(column_gif(bytes_of({0x21, 0xF9, 4, 1, 0, 0, 1, 0})));
  CHECK(bitmap.has_alpha);
  CHECK(bitmap.bytes[3] == 255);
  CHECK(bitmap.bytes[7] == 0);
}

TEST_CASE("grey and deep Netpbm files") {
  CHECK(decoded("P5 2 1 255\n\n ").bytes == Bytes{10, 10, 10, 255, 32, 32, 32, 255});
  CHECK(decoded("P5 1 1 1024\n\1\0"s).floats == Floats{0.25F, 0.25F, 0.25F, 1});
  CHECK(decoded("P5 1 1 255# note\n ").bytes == Bytes{32, 32, 32, 255});
  CHECK(decoded("P2 1 1 100 50").floats == Floats{0.5F, 0.5F, 0.5F, 1});
  CHECK_THROWS_WITH(decoded("P2 1 1 100 101"), contains("101"));
  CHECK_THROWS_WITH(decoded("P2 1 1 0 0"), contains("maximum"));
  CHECK_THROWS_WITH(decoded("P2 1 x 1 0"), contains("height"));
}

TEST_CASE("PFM goes from the bottom up, in either byte order") {
  const Floats two_above_one{2, 2, 2, 1, 1, 1, 1, 1};
  CHECK(decoded("Pf\n1 2\n1.0\n\x3F\x80\0\0\x40\0\0\0"s).floats == two_above_one);
  CHECK(decoded("Pf\n1 2\n-1.0\n\0\0\x80\x3F\0\0\0\x40"s).floats == two_above_one);
}

TEST_CASE("Radiance files in any orientation and either kind of runs") {
  const auto reds = [](const std::string& rest) {
    const Bitmap bitmap = decoded("#?RGBE\nSOFTWARE=x\nFORMAT=32-bit_rle_rgbe\n\n" + rest);
    Floats values;
    for (std::size_t i = 0; i < bitmap.floats.size(); i += 4) values.push_back(bitmap.floats[i]);
    return values;
  };
  const std::string counting = bytes_of({128, 0, 0, 129, 128, 0, 0, 130, 192, 0, 0, 130, 128, 0, 0, 131});
  CHECK(reds("-Y 2 +X 2\n" + counting) == Floats{1, 2, 3, 4});
  CHECK(reds("+Y 2 +X 2\n" + counting) == Floats{3, 4, 1, 2});
  CHECK(reds("-X 2 -Y 2\n" + counting) == Floats{3, 1, 4, 2});
  CHECK(reds("-Y 1 +X 4\n" + bytes_of({128, 0, 0, 128, 1, 1, 1, 3})) == Floats(4, 0.5F));
  const std::string row = "-Y 1 +X 8\n" + bytes_of({2, 2, 0, 8});
  CHECK(reds(row + bytes_of({2, 64, 32, 134, 128, 136, 0, 136, 0, 136, 129})) ==
        Floats{0.5F, 0.25F, 1, 1, 1, 1, 1, 1});
  CHECK_THROWS_WITH(reds(row + std::string(50, 0)), contains("run"));
  CHECK_THROWS_WITH(reds(row + bytes_of({137, 0})), contains("run"));
  CHECK_THROWS_WITH(decoded("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 2 +X 2\n" + counting),
                    contains("not RGBE"));
}

/// One pixel, in a data window away from the origin.
Floats exr_pixel(const std::map<std::string, float>& channels,
                 const Imath::Box2i& display = {{-3, 7}, {-3, 7}}) {
  const Scratch folder;
  const Imath::Box2i window({-3, 7}, {-3, 7});
  Imf::Header header(display, window);
  Imf::FrameBuffer buffer;
  for (const auto& [name, value] : channels) {
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    buffer.insert(name, Imf::Slice::Make(Imf::FLOAT, &value, window));
  }
  {
    Imf::OutputFile file((folder / "a.exr").c_str(), header);
    file.setFrameBuffer(buffer);
    file.writePixels(1);
  }
  return read_bitmap(folder / "a.exr").floats;
}

TEST_CASE("EXR channels as other renderers name them") {
  CHECK(exr_pixel({{"R", 1}, {"G", 2}, {"B", 3}, {"A", 0.5F}, {"Z", 9}}) == Floats{1, 2, 3, 0.5F});
  CHECK(exr_pixel({{"Y", 7}}) == Floats{7, 7, 7, 1});
  CHECK(exr_pixel({{"depth.Z", 7}}) == Floats{7, 7, 7, 1});
  CHECK(exr_pixel(
            {{"v.AO.R", 9}, {"v.AO.G", 9}, {"v.Combined.R", 1}, {"v.Combined.G", 2}, {"v.Combined.B", 3}}) ==
        Floats{1, 2, 3, 1});
  CHECK(exr_pixel({{"rgba.red", 1}, {"rgba.green", 2}, {"rgba.blue", 3}, {"a.r", 9}, {"a.g", 9}}) ==
        Floats{1, 2, 3, 1});
  CHECK(exr_pixel({{"N.X", 9}, {"N.Y", 9}, {"grey.Y", 7}, {"grey.A", 0.5F}}) == Floats{7, 7, 7, 0.5F});
  CHECK(exr_pixel({{"L", 7}, {"A", 0.5F}}) == Floats{7, 7, 7, 0.5F});
  CHECK_THROWS_WITH(exr_pixel({{"U", 1}, {"V", 2}}), contains("no R, G and B"));
}

TEST_CASE("an EXR image is the part that holds the picture") {
  const Scratch folder;
  const std::vector<std::pair<std::string, std::string>> parts{
      {"depth", "Z"}, {"albedo", "RGB"}, {"rgba", "RGB"}};
  std::vector<Imf::Header> headers(parts.size(), Imf::Header(1, 1));
  for (std::size_t i = 0; i < parts.size(); ++i) {
    headers[i].setName(parts[i].first);
    headers[i].setType(Imf::SCANLINEIMAGE);
    for (const char name : parts[i].second)
      headers[i].channels().insert(std::string{name}, Imf::Channel(Imf::FLOAT));
  }
  {
    Imf::MultiPartOutputFile file((folder / "a.exr").c_str(), headers.data(), 3);
    for (int i = 0; i < 3; ++i) {
      const auto value = static_cast<float>(i);
      Imf::FrameBuffer buffer;
      for (const char name : parts[i].second) {
        buffer.insert(std::string{name}, Imf::Slice::Make(Imf::FLOAT, &value, headers[i].dataWindow()));
      }
      Imf::OutputPart part(file, i);
      part.setFrameBuffer(buffer);
      part.writePixels(1);
    }
  }
  CHECK(read_bitmap(folder / "a.exr").floats == Floats{2, 2, 2, 1});
}

TEST_CASE("an EXR image is its display window, and empty where nothing is stored") {
  CHECK(exr_pixel({{"Y", 7}}, {{-4, 7}, {-3, 7}}) == Floats{0, 0, 0, 1, 7, 7, 7, 1});
  CHECK(exr_pixel({{"Y", 7}, {"A", 1}}, {{-3, 7}, {-3, 8}}) == Floats{7, 7, 7, 1, 0, 0, 0, 0});
  CHECK(exr_pixel({{"Y", 7}}, {{0, 7}, {0, 7}}) == Floats{0, 0, 0, 1});
  CHECK_THROWS_WITH(exr_pixel({{"Y", 7}}, {{0, 0}, {15999, 15999}}), contains("16000x16000"));
}

TEST_CASE("EXR in half floats, compressed, and as luminance with chroma") {
  const Scratch folder;
  std::vector<Imf::Rgba> pixels(16 * 16, Imf::Rgba(2, 1, 0.5F));
  {
    Imf::Header header(16, 16);
    header.compression() = GENERATE(Imf::PIZ_COMPRESSION, Imf::DWAA_COMPRESSION);
    Imf::RgbaOutputFile file((folder / "a.exr").c_str(), header, GENERATE(Imf::WRITE_RGB, Imf::WRITE_YC));
    file.setFrameBuffer(pixels.data(), 1, 16);
    file.writePixels(16);
  }
  const Floats values = read_bitmap(folder / "a.exr").floats;
  REQUIRE(values.size() == 4 * pixels.size());
  CHECK(values[400] == Approx(2).epsilon(0.03));
  CHECK(values[402] == Approx(0.5).epsilon(0.03));
}

TEST_CASE("a file cut short anywhere is an error") {
  const NoIsolation in_sight;
  for (const std::string& file : one_file_of_each_kind()) {
    CHECK_NOTHROW(decoded(file));
    for (std::size_t size = 0; size < file.size(); ++size) {
      CAPTURE(file.substr(0, 4), size);
      CHECK_THROWS_WITH(decoded(file.substr(0, size)), contains("file: "));
    }
  }
}

TEST_CASE("a changed byte gives an error or a whole image, and in a PNG no other pixels") {
  const NoIsolation in_sight;
  std::mt19937 random(2);
  for (const std::string& file : one_file_of_each_kind()) {
    for (int trial = 0; trial < 200; ++trial) {
      std::string damaged = file;
      damaged[random() % file.size()] ^= static_cast<char>(1 + random() % 255);
      try {
        const Bitmap bitmap = decoded(damaged);
        CHECK(bitmap.bytes.size() + bitmap.floats.size() == std::size_t{4} * bitmap.width * bitmap.height);
        if (file.starts_with("\x89PNG")) CHECK(bitmap.bytes == decoded(file).bytes);
      } catch (const Error& error) {
        CHECK_THAT(error.what(), contains("file: "));
      }
    }
  }
}

std::string png_claiming(const std::string& side) {
  std::string png = encode_image(Image(1, 1), "a.png").replace(16, 8, side + side);
  const std::uint32_t crc = libdeflate_crc32(0, &png[12], 17);
  for (int i = 0; i < 4; ++i) png[29 + i] = static_cast<char>(crc >> (24 - 8 * i));
  return png;
}

TEST_CASE("a size that the file cannot hold is refused") {
  std::string jpeg = encode_image(Image(1, 1), "a.jpg");
  jpeg.replace(jpeg.find("\xFF\xC0") + 5, 4, "\x20\0\x20\0"s);
  for (const std::string& file :
       {png_claiming("\0\0\x20\0"s), jpeg, column_bmp().replace(18, 8, "\0\x20\0\0\0\x20\0\0"s),
        column_tga(true).replace(12, 4, "\0\x20\0\x20"s), column_gif().replace(6, 4, "\0\x20\0\x20"s),
        "P6 8192 8192 255 x"s, "PF 8192 8192 -1 x"s, "#?RGBE\n\n-Y 8192 +X 8192\nx"s}) {
    CHECK_THROWS_WITH(decoded(file), contains("too short for the 8192x8192 pixels"));
  }
  CHECK_THROWS_WITH(decoded(png_claiming("\x7F\0\0\0"s)), contains("the limit"));
  CHECK_THROWS_WITH(decoded("P6 9000000000 9000000000 255 x"), contains("the limit"));
  CHECK_THROWS_WITH(decoded("P6 0 5 255 x"), contains("0x5"));
  std::string exr = encode_image(Image(1, 1), "a.exr");
  exr.replace(exr.find("dataWindow") + 29, 8, "\0\0\0\x10\0\0\0\x10"s);
  CHECK_THROWS_WITH(decoded(exr), contains("exceeds the maximum"));
}

TEST_CASE("a file that is no image says what it is") {
  CHECK_THROWS_WITH(decoded(""), contains("empty"));
  CHECK_THROWS_WITH(decoded("version https://git-lfs.github.com/spec/v1\n"), contains("git lfs pull"));
  CHECK_THROWS_WITH(decoded("DDS and so on"), contains("cannot read DDS"));
  CHECK_THROWS_WITH(decoded("<html><body>Not found</body></html>"), contains("not a PNG, JPEG"));
}

}  // namespace
}  // namespace glint::testing
