#include "image/bitmap.hpp"

#include <array>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/limits.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

struct InputFormat {
  std::string_view signature;
  std::string_view name;
  Bitmap (*decode)(std::string_view) = nullptr;  ///< Null for a format that is only known by name.
};

constexpr std::array<InputFormat, 18> input_formats{{
    {"\x89PNG", "PNG", decode_png},
    {"\xFF\xD8", "JPEG", decode_jpeg},
    {"GIF8", "GIF", decode_gif_bmp_tga},
    {"BM", "BMP", decode_gif_bmp_tga},
    {"P2", "PGM", decode_netpbm},
    {"P5", "PGM", decode_netpbm},
    {"P3", "PPM", decode_netpbm},
    {"P6", "PPM", decode_netpbm},
    {"PF", "PFM", decode_pfm},
    {"Pf", "PFM", decode_pfm},
    {"#?", "Radiance HDR", decode_radiance},
    {"\x76\x2F\x31\x01", "EXR", decode_exr},
    {"II*", "TIFF"},
    {{"MM\0*", 4}, "TIFF"},
    {"RIFF", "WebP"},
    {"\xABKTX", "KTX"},
    {"DDS ", "DDS"},
    {"8BPS", "Photoshop"},
}};

InputFormat identify_image(std::string_view bytes, const std::string& name) {
  constexpr std::string_view readable = "PNG, JPEG, GIF, BMP, TGA, PPM, PGM, HDR, EXR or PFM";
  if (bytes.empty()) fail("{}: the file is empty", name);
  if (bytes.starts_with("version https://git-lfs")) {
    fail("{}: a Git LFS pointer, not the image itself; run `git lfs pull`", name);
  }
  for (const InputFormat& format : input_formats) {
    if (!bytes.starts_with(format.signature)) continue;
    if (format.decode == nullptr) fail("{}: cannot read {} images; use {}", name, format.name, readable);
    return format;
  }
  if (!looks_like_tga(bytes)) fail("{}: not a {} image", name, readable);
  return {"", "TGA", decode_gif_bmp_tga};
}

}  // namespace

void fail_truncated_image() { fail("the file is truncated"); }

Bitmap sized_bitmap(std::int64_t width, std::int64_t height, double most_pixels) {
  if (width < 1 || height < 1) fail("it claims {}x{} pixels", width, height);
  if (width > limits::image_side || height > limits::image_side || width * height > limits::image_pixels) {
    fail("it claims {}x{} pixels; the limit is {} a side and {} in all", width, height, limits::image_side,
         limits::image_pixels);
  }
  if (static_cast<double>(width * height) > most_pixels) {
    fail("the file is truncated: it is too short for the {}x{} pixels that it claims", width, height);
  }
  return {.width = static_cast<int>(width), .height = static_cast<int>(height)};
}

Bitmap with_straight_alpha(Bitmap bitmap) {
  for (std::size_t i = 0; bitmap.premultiplied && i < bitmap.floats.size(); ++i) {
    const float alpha = bitmap.floats[i | 3];
    if (i % 4 != 3 && alpha > 0 && alpha < 1) bitmap.floats[i] /= alpha;
  }
  bitmap.premultiplied = false;
  return bitmap;
}

Bitmap decode_bitmap(std::string_view bytes, const std::string& name) {
  const InputFormat format = identify_image(bytes, name);
  try {
    return format.decode(bytes);
  } catch (const Error& error) {
    fail("{}: bad {} image: {}", name, format.name, error.what());
  }
}

Bitmap read_bitmap(const std::filesystem::path& file) {
  return decode_bitmap(read_file(file), file.string());
}

}  // namespace glint
