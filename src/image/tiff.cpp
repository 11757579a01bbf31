// TIFF 6.0. libtiff's RGBA interface reads nearly every kind, but rounds to 8 bits, multiplies colours by
// alpha and knows no floats. So it gets only what is not plain grey or RGB.
#include <half.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <optional>

#include "base/fail.hpp"
#include "image/codecs.hpp"
#include "image/rearranging.hpp"
#include "image/tiff_file.hpp"

namespace glint {
namespace {

struct TiffSamples {
  explicit TiffSamples(const TiffFile& file)
      : count(file.field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1)),
        bits(file.field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)),
        format(file.field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT)),
        meaning(file.field<std::uint16_t>(TIFFTAG_PHOTOMETRIC,
                                          count < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB)),
        in_planes(file.field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE) {
    std::uint16_t extras = 0;
    const std::uint16_t* kinds = nullptr;
    libtiff().TIFFGetFieldDefaulted(file.handle(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    // Many writers leave the kind of a fourth sample unspecified, and mean alpha.
    has_alpha = extras > 0 || (is_plain() && count > colors());
    premultiplied = has_alpha && (!is_plain() || (extras > 0 && kinds[0] == EXTRASAMPLE_ASSOCALPHA));
  }

  int colors() const { return meaning == PHOTOMETRIC_RGB ? 3 : 1; }
  /// The samples that the picture is made of.
  int used() const { return colors() + (has_alpha ? 1 : 0); }
  bool is_float() const { return format == SAMPLEFORMAT_IEEEFP; }
  bool is_plain() const {
    const bool known_number = is_float()
                                  ? bits == 16 || bits == 32 || bits == 64
                                  : format == SAMPLEFORMAT_UINT && (bits == 8 || bits == 16 || bits == 32);
    return known_number && count >= colors() &&
           (meaning == PHOTOMETRIC_RGB || meaning == PHOTOMETRIC_MINISBLACK);
  }

  /// Of 16 bits or more. libtiff has put the bytes in this machine's order.
  float value(const char* at) const {
    const auto stored = [at](auto number) {
      std::memcpy(&number, at, sizeof number);
      return number;
    };
    if (!is_float() && bits == 16) return static_cast<float>(stored(std::uint16_t{})) / 65535;
    if (!is_float()) return static_cast<float>(stored(std::uint32_t{}) / 4294967295.0);
    if (bits == 16) return imath_half_to_float(stored(std::uint16_t{}));
    return bits == 32 ? stored(0.0F) : static_cast<float>(std::clamp(stored(0.0), -1e38, 1e38));
  }

  int count, bits, format, meaning;
  bool in_planes;
  bool has_alpha = false;
  bool premultiplied = false;
};

/// Reads the strips or tiles, one at a time.
class PlainTiffReader {
 public:
  PlainTiffReader(const TiffFile& file, const TiffSamples& samples, Bitmap& bitmap)
      : file_(file),
        samples_(samples),
        bitmap_(bitmap),
        tiled_(libtiff().TIFFIsTiled(file.handle()) != 0),
        width_(tiled_ ? file.field<std::uint32_t>(TIFFTAG_TILEWIDTH) : bitmap.width),
        height_(tiled_
                    ? file.field<std::uint32_t>(TIFFTAG_TILELENGTH)
                    : std::min<std::size_t>(file.field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), bitmap.height)),
        pixel_size_((samples.in_planes ? 1 : samples.count) * samples.bits / 8) {}

  /// The picture, or a sample beyond it as grey.
  void read(std::optional<int> lone_sample) {
    constexpr double largest_spare_tile = 64 << 20;
    const double block_size = static_cast<double>(width_) * static_cast<double>(height_) * pixel_size_;
    if (block_size == 0 ||
        block_size > 16.0 * static_cast<double>(value_count(bitmap_)) + largest_spare_tile) {
      fail("it claims blocks of {}x{} pixels with {} samples each", width_, height_, samples_.count);
    }
    block_ = std::make_unique_for_overwrite<char[]>(width_ * height_ * pixel_size_);
    const int first = lone_sample.value_or(0), end = lone_sample ? first + 1 : samples_.used();
    for (std::size_t y = 0; y < static_cast<std::size_t>(bitmap_.height); y += height_) {
      for (std::size_t x = 0; x < static_cast<std::size_t>(bitmap_.width); x += width_) {
        for (int sample = first; sample < end; ++sample) {
          if (sample == first || samples_.in_planes) read_block(x, y, samples_.in_planes ? sample : 0);
          copy_sample(x, y, sample);
        }
      }
    }
  }

 private:
  std::size_t rows_from(std::size_t y) const { return std::min(height_, bitmap_.height - y); }

  void read_block(std::size_t x, std::size_t y, std::uint16_t plane) {
    const TiffLibrary& library = libtiff();
    TIFF* handle = file_.handle();
    const auto needed = static_cast<tmsize_t>(rows_from(y) * width_ * pixel_size_);
    const tmsize_t size = tiled_
                              ? library.TIFFReadTile(handle, block_.get(), x, y, 0, plane)
                              : library.TIFFReadEncodedStrip(
                                    handle, library.TIFFComputeStrip(handle, y, plane), block_.get(), needed);
    TiffFile::require(size >= needed);
    // Memory grows only as rows turn out to be there.
    const std::size_t values = 4 * (y + rows_from(y)) * bitmap_.width;
    if (samples_.bits == 8) {
      bitmap_.bytes.resize(values, 255);
    } else {
      bitmap_.floats.resize(values, 1);
    }
  }

  void copy_sample(std::size_t left, std::size_t top, int sample) {
    const bool is_lone = sample >= samples_.used();
    const int channel = is_lone ? 0 : sample == samples_.colors() ? 3 : sample;
    const int copies = is_lone || (samples_.colors() == 1 && channel == 0) ? 3 : 1;
    const std::size_t columns = std::min(width_, bitmap_.width - left);
    for (std::size_t y = 0; y < rows_from(top); ++y) {
      const char* in =
          &block_[y * width_ * pixel_size_ + (samples_.in_planes ? 0 : sample * samples_.bits / 8)];
      std::size_t out = 4 * ((top + y) * bitmap_.width + left) + channel;
      for (std::size_t x = 0; x < columns; ++x, out += 4) {
        if (samples_.bits == 8) {
          std::fill_n(&bitmap_.bytes[out], copies, in[x * pixel_size_]);
        } else {
          std::fill_n(&bitmap_.floats[out], copies, samples_.value(in + x * pixel_size_));
        }
      }
    }
  }

  const TiffFile& file_;
  const TiffSamples& samples_;
  Bitmap& bitmap_;
  bool tiled_;
  std::size_t width_, height_;  ///< Of a block.
  int pixel_size_;              ///< In a block.
  std::unique_ptr<char[]> block_;
};

/// Palettes, inks, YCbCr and few bits. Asking for the file's own orientation leaves the rows as stored.
void read_tiff_as_rgba(const TiffFile& file, int orientation, Bitmap& bitmap) {
  const std::size_t count = value_count(bitmap) / 4;
  const auto pixels = std::make_unique_for_overwrite<std::uint32_t[]>(count);
  TiffFile::require(libtiff().TIFFReadRGBAImageOriented(file.handle(), bitmap.width, bitmap.height,
                                                        pixels.get(), orientation, 1) != 0);
  bitmap.bytes.resize(4 * count);
  for (std::size_t i = 0; i < 4 * count; ++i) bitmap.bytes[i] = (pixels[i / 4] >> (i % 4 * 8)) & 255;
}

void straighten_tiff_bytes(std::vector<std::uint8_t>& bytes) {
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const int alpha = bytes[i | 3];
    if (i % 4 != 3 && alpha > 0) bytes[i] = std::min(255, (bytes[i] * 255 + alpha / 2) / alpha);
  }
}

Bitmap read_tiff_page(const TiffFile& file, std::size_t file_size, std::optional<int> lone_sample = {}) {
  const TiffSamples samples(file);
  // Zstandard, the best of its methods, packs 128 KiB of one value into four bytes.
  const bool packed = file.field<std::uint16_t>(TIFFTAG_COMPRESSION) != COMPRESSION_NONE;
  const double most_pixels =
      static_cast<double>(file_size) * 8 * (packed ? 32768 : 1) / std::max(samples.bits, 1);
  Bitmap bitmap = sized_bitmap(file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
                               file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH), most_pixels);
  const int orientation = file.field<std::uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  samples.is_plain() ? PlainTiffReader(file, samples, bitmap).read(lone_sample)
                     : read_tiff_as_rgba(file, orientation, bitmap);
  bitmap = oriented(std::move(bitmap), orientation);
  bitmap.linear = samples.is_float();
  bitmap.has_alpha = samples.has_alpha;
  bitmap.premultiplied = samples.premultiplied;
  if (samples.premultiplied) straighten_tiff_bytes(bitmap.bytes);
  if (!bitmap.linear) bitmap = with_straight_alpha(std::move(bitmap));
  return bitmap;
}

}  // namespace

Bitmap decode_tiff(std::string_view bytes) { return read_tiff_page(TiffFile(bytes), bytes.size()); }

void list_tiff_planes(std::string_view bytes, ImagePlanes& planes) {
  const TiffFile file(bytes);
  int page = 0;
  do {
    if (page > 0 && (file.field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0) continue;
    const auto add = [&](const std::string& name, std::optional<int> sample) {
      planes.add(name, planes.wants_next() ? read_tiff_page(file, bytes.size(), sample) : Bitmap{});
    };
    add(fmt::format("page {}", ++page), std::nullopt);
    const TiffSamples samples(file);
    for (int sample = samples.used(); samples.is_plain() && sample < samples.count; ++sample)
      add(fmt::format("channel {} of page {}", sample + 1, page), sample);
  } while (file.turn_page());
}

}  // namespace glint
