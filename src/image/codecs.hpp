#pragma once

#include <csetjmp>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/float_vector.hpp"
#include "image/bitmap.hpp"
#include "image/display.hpp"
#include "image/loop.hpp"
#include "image/planes.hpp"
#include "image/stamp.hpp"

// One function for each format and direction. Their Errors give only the cause: the caller adds the name.
namespace glint {

std::string encode_png(const Raster& raster, const Stamp& stamp);
std::string encode_jpeg(const Raster& raster, const Stamp& stamp);
std::string encode_ppm(const Raster& raster, const Stamp& stamp);
std::string encode_bmp(const Raster& raster, const Stamp& stamp);
std::string encode_tga(const Raster& raster, const Stamp& stamp);
std::string encode_apng(const Loop& loop, const Stamp& stamp);
std::string encode_radiance(const Image& image, const Stamp& stamp);
std::string encode_exr(const Image& image, const Stamp& stamp);
/// The first channels of an image, as "name.X" and so on. The one with no name also gives the file its alpha.
struct ImageLayer {
  std::string_view name, channels;
  const Image* image;
};
std::string encode_exr_layers(std::span<const ImageLayer> layers, const Stamp& stamp);
std::string encode_pfm(const Image& image, const Stamp& stamp);

Bitmap decode_png(std::string_view bytes);
Bitmap decode_jpeg(std::string_view bytes);
Bitmap decode_netpbm(std::string_view bytes);
Bitmap decode_radiance(std::string_view bytes);
Bitmap decode_exr(std::string_view bytes);
Bitmap decode_pfm(std::string_view bytes);
Bitmap decode_bmp(std::string_view bytes);
Bitmap decode_ktx2(std::string_view bytes);
/// Not a BMP with runs.
Bitmap decode_gif_bmp_tga(std::string_view bytes);

// For the formats that can hold more than one picture.
void list_png_planes(std::string_view bytes, ImagePlanes& planes);
void list_netpbm_planes(std::string_view bytes, ImagePlanes& planes);
void list_exr_planes(std::string_view bytes, ImagePlanes& planes);
void list_ktx2_planes(std::string_view bytes, ImagePlanes& planes);

// These exist only if their library was found.
std::string encode_gif(const Raster& raster, const Stamp& stamp);
std::string encode_gif_loop(const Loop& loop, const Stamp& stamp);
std::string encode_webp(const Raster& raster, const Stamp& stamp);
std::string encode_webp_loop(const Loop& loop, const Stamp& stamp);
Bitmap decode_webp(std::string_view bytes);
Bitmap decode_tiff(std::string_view bytes);
Bitmap decode_avif(std::string_view bytes);
void list_avif_planes(std::string_view bytes, ImagePlanes& planes);
void list_gif_planes(std::string_view bytes, ImagePlanes& planes);
void list_webp_planes(std::string_view bytes, ImagePlanes& planes);
void list_tiff_planes(std::string_view bytes, ImagePlanes& planes);

/// For run_isolated, with the decoder that the bytes call for: all planes, or with no window only the
/// picture.
ImagePlanes decode_known_image(std::string_view bytes, std::optional<std::size_t> window_start);

/// TGA has no signature, only a plausible header.
bool looks_like_tga(std::string_view bytes);

/// Whether the first box of an ISO base media file, as AVIF is, lists this brand of four letters.
bool has_file_brand(std::string_view bytes, std::string_view brand);

/// Why a sound KTX2 file makes no picture, such as "cube map", or else nothing.
std::string unreadable_ktx2_kind(std::string_view bytes);

[[noreturn]] void fail_truncated_image();

/// A Bitmap with its size and no pixels yet. Refuses a size beyond the limits, or beyond `most_pixels`,
/// which is all that the file's bytes could hold in its format.
Bitmap sized_bitmap(std::int64_t width, std::int64_t height, double most_pixels);

inline std::size_t value_count(const Bitmap& bitmap) { return std::size_t{4} * bitmap.width * bitmap.height; }

/// A pixel's light times its alpha.
inline Color over_black(const Image& image, int x, int y) {
  const float* pixel = image.pixel(x, y);
  return Color{pixel[0], pixel[1], pixel[2]} * (image.channels() == 4 ? pixel[3] : 1);
}

/// Runs calls into a C library that reports errors by a longjmp to `target`, and says if none came. The jump
/// runs no destructors, so `calls` must own nothing.
template <typename Calls>
bool runs_without_jump(std::jmp_buf& target, const Calls& calls) {
  if (setjmp(target) != 0) return false;
  calls();
  return true;
}

}  // namespace glint
