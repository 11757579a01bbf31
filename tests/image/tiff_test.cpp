#include <tiffio.h>

#include <map>

#include "base/files.hpp"
#include "image/planes.hpp"
#include "image/samples.hpp"
#include "support/catch.hpp"
#include "support/scratch.hpp"

namespace glint::testing {
namespace {

struct TiffKind {
  int width = 1, height = 1, samples = 1;
  int meaning = PHOTOMETRIC_MINISBLACK;
  int orientation = ORIENTATION_TOPLEFT;
  std::uint16_t alpha = EXTRASAMPLE_UNASSALPHA;
  bool tiled = false, in_planes = false;
  const char* mode = "wl";
};

/// `values` are rows of whole pixels. Strips have two rows, and tiles 16x16 pixels.
template <typename Value>
std::string tiff_of(const TiffKind& kind, const std::vector<Value>& values) {
  const Scratch folder;
  TIFF* file = TIFFOpen((folder / "a.tif").c_str(), kind.mode);
  const int width = kind.tiled ? 16 : kind.width, height = kind.tiled ? 16 : 2;
  for (const auto& [tag, value] : std::initializer_list<std::pair<int, int>>{
           {TIFFTAG_IMAGEWIDTH, kind.width},
           {TIFFTAG_IMAGELENGTH, kind.height},
           {TIFFTAG_SAMPLESPERPIXEL, kind.samples},
           {TIFFTAG_BITSPERSAMPLE, 8 * static_cast<int>(sizeof(Value))},
           {TIFFTAG_SAMPLEFORMAT, std::is_integral_v<Value> ? SAMPLEFORMAT_UINT : SAMPLEFORMAT_IEEEFP},
           {TIFFTAG_PHOTOMETRIC, kind.meaning},
           {TIFFTAG_ORIENTATION, kind.orientation},
           {TIFFTAG_COMPRESSION, COMPRESSION_LZW},
           {TIFFTAG_PLANARCONFIG, kind.in_planes ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG},
           {kind.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, height}}) {
    TIFFSetField(file, tag, value);
  }
  if (kind.tiled) TIFFSetField(file, TIFFTAG_TILEWIDTH, width);
  if (kind.samples % 2 == 0) TIFFSetField(file, TIFFTAG_EXTRASAMPLES, 1, &kind.alpha);
  const int planes = kind.in_planes ? kind.samples : 1, samples = kind.samples / planes;
  for (int plane = 0, index = 0; plane < planes; ++plane) {
    for (int top = 0; top < kind.height; top += height) {
      for (int left = 0; left < kind.width; left += width) {
        std::vector<Value> block(width * height * samples);
        for (int i = 0; i < std::ssize(block); ++i) {
          const int x = left + i / samples % width, y = top + i / samples / width;
          if (x >= kind.width || y >= kind.height) continue;
          block[i] = values.at((y * kind.width + x) * kind.samples + plane + i % samples);
        }
        (kind.tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip)(file, index++, block.data(),
                                                                    block.size() * sizeof(Value));
      }
    }
  }
  TIFFClose(file);
  return read_file(folder / "a.tif");
}

TEST_CASE("TIFF in strips, tiles and planes, of either byte order and size of offsets") {
  const Bytes noise = written_and_read(noise_image(19, 17, 4), "a.png").bytes;
  const bool tiled = GENERATE(false, true);
  const bool in_planes = GENERATE(false, true);
  const char* mode = GENERATE("wl", "wb", "w8");
  const Bitmap bitmap = decoded(tiff_of({.width = 19,
                                         .height = 17,
                                         .samples = 4,
                                         .meaning = PHOTOMETRIC_RGB,
                                         .tiled = tiled,
                                         .in_planes = in_planes,
                                         .mode = mode},
                                        noise));
  CHECK(bitmap.has_alpha);
  CHECK((bitmap.bytes == noise));
}

TEST_CASE("TIFF keeps 16 bits and floats, and gives straight alpha") {
  const Bitmap deep = decoded(tiff_of<std::uint16_t>({.mode = "wb"}, {258}));
  CHECK(deep.floats == Floats{258.0F / 65535, 258.0F / 65535, 258.0F / 65535, 1});
  CHECK_FALSE(deep.linear);
  const Bitmap light = decoded(tiff_of<float>({.samples = 3, .meaning = PHOTOMETRIC_RGB}, {0.5F, 2, 90}));
  CHECK(light.floats == Floats{0.5F, 2, 90, 1});
  CHECK(light.linear);
  CHECK(decoded(tiff_of({.samples = 2, .alpha = EXTRASAMPLE_ASSOCALPHA}, Bytes{20, 51})).bytes ==
        Bytes{100, 100, 100, 51});
}

TEST_CASE("TIFF in all eight orientations, also through libtiff's own conversion") {
  // The file's rows are 1 2 3 and 4 5 6.
  const auto [orientation, shown] = GENERATE(table<int, std::string>({{1, "123456"},
                                                                      {2, "321654"},
                                                                      {3, "654321"},
                                                                      {4, "456123"},
                                                                      {5, "142536"},
                                                                      {6, "415263"},
                                                                      {7, "635241"},
                                                                      {8, "362514"}}));
  const bool negative = GENERATE(false, true);
  Bytes values{'1', '2', '3', '4', '5', '6'};
  for (std::uint8_t& value : values) value = negative ? 255 - value : value;
  const Bitmap bitmap =
      decoded(tiff_of({.width = 3,
                       .height = 2,
                       .meaning = negative ? PHOTOMETRIC_MINISWHITE : PHOTOMETRIC_MINISBLACK,
                       .orientation = orientation},
                      values));
  CHECK(bitmap.width == (orientation < 5 ? 3 : 2));
  for (int i = 0; i < 6; ++i) CHECK(bitmap.bytes.at(4 * i) == static_cast<std::uint8_t>(shown[i]));
}

TEST_CASE("a TIFF's further samples and pages are planes") {
  const bool in_planes = GENERATE(false, true);
  const Scratch folder;
  const auto path = folder.write("a.tif", tiff_of({.samples = 3, .in_planes = in_planes}, Bytes{1, 2, 3}));
  TIFF* file = TIFFOpen(path.c_str(), "a");
  for (const int tag : {TIFFTAG_IMAGEWIDTH, TIFFTAG_IMAGELENGTH, TIFFTAG_PHOTOMETRIC})
    TIFFSetField(file, tag, 1);
  TIFFSetField(file, TIFFTAG_BITSPERSAMPLE, 8);
  TIFFWriteEncodedStrip(file, 0, Bytes{4}.data(), 1);
  TIFFClose(file);
  std::map<std::string, Bytes> found;
  for (const ImagePlane& plane : decode_planes(read_file(path), "file").list)
    found[plane.name] = plane.bitmap.bytes;
  CHECK(found == std::map<std::string, Bytes>{{"page 1", {1, 1, 1, 2}},
                                              {"channel 3 of page 1", {3, 3, 3, 255}},
                                              {"page 2", {4, 4, 4, 255}}});
  const ImagePlanes later = decode_planes(read_file(path), "file", 2);
  CHECK(later.list.at(0).bitmap.bytes.empty());
  CHECK(later.list.at(2).bitmap.bytes == found["page 2"]);
}

TEST_CASE("a damaged TIFF is an error") {
  const std::string file = tiff_of({.width = 50}, Bytes(50, 7));
  CHECK_THROWS_WITH(decoded(file.substr(0, 30)), contains("file: bad TIFF image: "));
  CHECK_THROWS_WITH(decoded(std::string(file).replace(9, 4, 4, '\xFF')), contains("file: bad TIFF image: "));
}

}  // namespace
}  // namespace glint::testing
