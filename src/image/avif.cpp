#include <avif/avif.h>

#include <algorithm>
#include <bit>
#include <memory>

#include "base/fail.hpp"
#include "base/late_library.hpp"
#include "base/limits.hpp"
#include "image/codecs.hpp"
#include "image/rearranging.hpp"

namespace glint {
namespace {

struct AvifLibrary : LateLibrary {
  AvifLibrary() : LateLibrary(GLINT_AVIF_FILE) {}

  GLINT_LATE_FUNCTION(avifCropRectConvertCleanApertureBox);
  GLINT_LATE_FUNCTION(avifDecoderCreate);
  GLINT_LATE_FUNCTION(avifDecoderDestroy);
  GLINT_LATE_FUNCTION(avifDecoderNextImage);
  GLINT_LATE_FUNCTION(avifDecoderNthImageTiming);
  GLINT_LATE_FUNCTION(avifDecoderParse);
  GLINT_LATE_FUNCTION(avifDecoderSetIOMemory);
  GLINT_LATE_FUNCTION(avifImageYUVToRGB);
  GLINT_LATE_FUNCTION(avifResultToString);
  GLINT_LATE_FUNCTION(avifRGBImageSetDefaults);
};

const AvifLibrary& libavif() {
  static const AvifLibrary library;
  return library;
}

/// Crops, turns and mirrors, in the order that ISO/IEC 23000-22 lays down.
Bitmap as_avif_is_shown(Bitmap bitmap, const avifImage& image) {
  avifCropRect crop{};
  avifDiagnostics ignored{};
  if ((image.transformFlags & AVIF_TRANSFORM_CLAP) != 0 &&
      libavif().avifCropRectConvertCleanApertureBox(&crop, &image.clap, image.width, image.height,
                                                    image.yuvFormat, &ignored) != 0) {
    bitmap = cropped(bitmap, {static_cast<int>(crop.x), static_cast<int>(crop.y),
                              static_cast<int>(crop.width), static_cast<int>(crop.height)});
  }
  const int turns = (image.transformFlags & AVIF_TRANSFORM_IROT) != 0 ? image.irot.angle : 0;
  for (int turn = 0; turn < turns; ++turn) bitmap = turned_anticlockwise(bitmap);
  if ((image.transformFlags & AVIF_TRANSFORM_IMIR) == 0) return bitmap;
  // Its one member has another name from libavif 1.0 on.
  const bool left_to_right = std::bit_cast<std::uint8_t>(image.imir) == 1;
  return mirrored(bitmap, left_to_right, !left_to_right);
}

class AvifFile {
 public:
  explicit AvifFile(std::string_view bytes)
      : decoder_(libavif().avifDecoderCreate(), libavif().avifDecoderDestroy) {
    if (!decoder_) throw std::bad_alloc();
    // As in browsers: well-known encoders have left out boxes that the pixels do not depend on.
    decoder_->strictFlags = AVIF_STRICT_DISABLED;
    decoder_->ignoreExif = decoder_->ignoreXMP = AVIF_TRUE;
    // A sequence may put a still picture first.
    if (has_file_brand(bytes, "avis")) decoder_->requestedSource = AVIF_DECODER_SOURCE_TRACKS;
    require(libavif().avifDecoderSetIOMemory(
        decoder_.get(), reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()));
    require(libavif().avifDecoderParse(decoder_.get()));
  }

  int frame_count() const { return decoder_->imageCount; }

  avifImageTiming timing(int frame) const {
    avifImageTiming timing{};
    require(libavif().avifDecoderNthImageTiming(decoder_.get(), frame, &timing));
    return timing;
  }

  /// With no pixels. One colour takes a few bytes at any size.
  Bitmap sized() const {
    return sized_bitmap(decoder_->image->width, decoder_->image->height, limits::image_pixels);
  }

  void decode_next_frame() {
    sized();
    require(libavif().avifDecoderNextImage(decoder_.get()));
  }

  Bitmap frame() const {
    Bitmap bitmap = sized();
    bitmap.has_alpha = decoder_->alphaPresent != 0;
    if (decoder_->image->depth == 8) {
      bitmap.bytes = levels<std::uint8_t>();
    } else {
      const std::vector<std::uint16_t> wide = levels<std::uint16_t>();
      const auto white = static_cast<float>((1U << decoder_->image->depth) - 1);
      bitmap.floats.assign(wide.begin(), wide.end());
      for (float& value : bitmap.floats) value /= white;
    }
    return as_avif_is_shown(std::move(bitmap), *decoder_->image);
  }

 private:
  /// RGBA, with straight alpha, in the file's own depth.
  template <typename Level>
  std::vector<Level> levels() const {
    avifRGBImage rgb{};
    libavif().avifRGBImageSetDefaults(&rgb, decoder_->image);
    // libyuv rounds otherwise, and not every system has it.
    rgb.avoidLibYUV = AVIF_TRUE;
    rgb.chromaUpsampling = AVIF_CHROMA_UPSAMPLING_BILINEAR;
    std::vector<Level> values(std::size_t{4} * rgb.width * rgb.height);
    rgb.pixels = reinterpret_cast<std::uint8_t*>(values.data());
    rgb.rowBytes = 4 * sizeof(Level) * rgb.width;
    require(libavif().avifImageYUVToRGB(decoder_->image, &rgb));
    return values;
  }

  void require(avifResult result) const {
    if (result == AVIF_RESULT_OK) return;
    if (result == AVIF_RESULT_TRUNCATED_DATA) fail_truncated_image();
    const std::string_view detail = decoder_->diag.error;
    fail("{}{}{}", libavif().avifResultToString(result), detail.empty() ? "" : ": ", detail);
  }

  std::unique_ptr<avifDecoder, void (*)(avifDecoder*)> decoder_;
};

}  // namespace

Bitmap decode_avif(std::string_view bytes) {
  AvifFile file(bytes);
  file.decode_next_frame();
  return file.frame();
}

void list_avif_planes(std::string_view bytes, ImagePlanes& planes) {
  AvifFile file(bytes);
  if (file.frame_count() <= 1) return planes.add("", decode_avif(bytes));
  planes.tick = 1.0 / static_cast<double>(std::max<std::uint64_t>(file.timing(0).timescale, 1));
  planes.plays = 0;  // libavif 0.11 does not tell.
  for (int frame = 0; frame < file.frame_count(); ++frame) {
    if (!planes.is_full()) file.decode_next_frame();
    planes.add_frame(planes.wants_next() ? file.frame() : file.sized(), file.timing(frame).duration);
  }
}

}  // namespace glint
