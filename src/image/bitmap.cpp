#include "image/bitmap.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <optional>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/isolation.hpp"
#include "base/limits.hpp"
#include "image/codecs.hpp"

namespace glint {

#ifndef GLINT_HAS_GIF
void list_gif_planes(std::string_view /*bytes*/, ImagePlanes& /*planes*/) {
  fail("this glint was built without giflib, and cannot compare its frames");
}
#endif

namespace {

struct InputFormat {
  std::string_view signature;
  std::string_view name;
  Bitmap (*decode)(std::string_view) = nullptr;  ///< Null for a format that is only known by name.
  void (*list_planes)(std::string_view,
                      ImagePlanes&) = nullptr;  ///< Null for a format that holds one picture.
  /// The library to keep in a process of its own. libpng and libjpeg, which browsers expose to any file,
  /// are trusted instead: they decode most images, and the copy would slow `compare`.
  std::string_view isolated;
  bool (*confirms)(std::string_view) = nullptr;  ///< For a format whose signature does not suffice.
};

constexpr InputFormat tiff_format(std::string_view signature) {
#ifdef GLINT_HAS_TIFF
  return {signature, "TIFF", decode_tiff, list_tiff_planes, "libtiff"};
#else
  return {signature, "TIFF"};
#endif
}

bool looks_like_avif(std::string_view bytes) {
  return has_file_brand(bytes, "avif") || has_file_brand(bytes, "avis");
}

constexpr InputFormat tga_format{"", "TGA", decode_gif_bmp_tga, nullptr, "stb_image"};

constexpr InputFormat input_formats[] = {
    {"\x89PNG", "PNG", decode_png, list_png_planes},
    {"\xFF\xD8", "JPEG", decode_jpeg},
#ifdef GLINT_HAS_WEBP
    {"RIFF", "WebP", decode_webp, list_webp_planes, "libwebp"},
#else
    {"RIFF", "WebP"},
#endif
#ifdef GLINT_HAS_AVIF
    {"", "AVIF", decode_avif, list_avif_planes, "libavif", looks_like_avif},
#else
    {.name = "AVIF", .confirms = looks_like_avif},
#endif
    {"\xABKTX 2", "KTX2", decode_ktx2, list_ktx2_planes, "the KTX2 decoder"},
    tiff_format("II*"),
    tiff_format({"MM\0*", 4}),
    tiff_format("II+"),  // BigTIFF.
    tiff_format({"MM\0+", 4}),
    {"GIF8", "GIF", decode_gif_bmp_tga, list_gif_planes, "the GIF decoder"},
    {"BM", "BMP", decode_bmp, nullptr, "stb_image"},
    {"P2", "PGM", decode_netpbm, list_netpbm_planes},
    {"P5", "PGM", decode_netpbm, list_netpbm_planes},
    {"P3", "PPM", decode_netpbm, list_netpbm_planes},
    {"P6", "PPM", decode_netpbm, list_netpbm_planes},
    {"PF", "PFM", decode_pfm},
    {"Pf", "PFM", decode_pfm},
    {"#?", "Radiance HDR", decode_radiance},
    {"\x76\x2F\x31\x01", "EXR", decode_exr, list_exr_planes, "OpenEXR"},
    {"\xABKTX", "KTX 1"},
    {"DDS ", "DDS"},
    {"8BPS", "Photoshop"},
};

const InputFormat* format_by_signature(std::string_view bytes) {
  for (const InputFormat& format : input_formats) {
    if (bytes.starts_with(format.signature) && (format.confirms == nullptr || format.confirms(bytes)))
      return &format;
  }
  return nullptr;
}

/// As in "PNG, JPEG or TGA".
std::string readable_formats_in_words() {
  std::string words;
  for (const std::string_view name : readable_image_formats()) {
    words += fmt::format("{}{}", words.empty() ? "" : name == tga_format.name ? " or " : ", ", name);
  }
  return words;
}

const InputFormat& identify_image(std::string_view bytes, const std::string& name) {
  if (bytes.empty()) fail("{}: the file is empty", name);
  if (bytes.starts_with("version https://git-lfs")) {
    fail("{}: a Git LFS pointer, not the image itself; run `git lfs pull`", name);
  }
  const InputFormat* format = format_by_signature(bytes);
  if (format == nullptr && !looks_like_tga(bytes))
    fail("{}: not a {} image", name, readable_formats_in_words());
  if (format == nullptr) return tga_format;
  if (format->decode == nullptr) {
    fail("{}: cannot read {} images; use {}", name, format->name, readable_formats_in_words());
  }
  return *format;
}

ImagePlanes decode_image(std::string_view bytes, const std::string& name,
                         std::optional<std::size_t> window_start) {
  const InputFormat& format = identify_image(bytes, name);
  try {
    if (format.isolated.empty()) return decode_known_image(bytes, window_start);
    return run_isolated<decode_known_image>({format.isolated, bytes}, window_start);
  } catch (const Error& error) {
    fail("{}: bad {} image: {}", name, format.name, error.what());
  }
}

}  // namespace

ImagePlanes decode_known_image(std::string_view bytes, std::optional<std::size_t> window_start) {
  const InputFormat& format = identify_image(bytes, "");
  ImagePlanes planes{window_start.value_or(0)};
  if (window_start && format.list_planes != nullptr) {
    format.list_planes(bytes, planes);
  } else {
    planes.add("", format.decode(bytes));
  }
  return planes;
}

bool has_file_brand(std::string_view bytes, std::string_view brand) {
  if (bytes.size() < 8 || bytes.substr(4, 4) != "ftyp") return false;
  std::size_t size = 0;
  for (const std::uint8_t byte : bytes.substr(0, 4)) size = size << 8 | byte;
  for (std::size_t at = 8; at + 4 <= std::min(size, bytes.size()); at += 4) {
    if (bytes.substr(at, 4) == brand) return true;
  }
  return false;
}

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
  allow_for_unpacked(width * height);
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

Bitmap as_texture(Bitmap bitmap) {
  const bool exposed = bitmap.exposure != Bitmap().exposure;
  for (std::size_t i = 0; exposed && i < bitmap.floats.size(); ++i) {
    if (i % 4 == 3) continue;
    bitmap.floats[i] = std::min(bitmap.floats[i] / bitmap.exposure[i % 4], std::numeric_limits<float>::max());
  }
  bitmap.exposure = Bitmap().exposure;
  return with_straight_alpha(std::move(bitmap));
}

std::vector<std::string_view> readable_image_formats() {
  std::vector<std::string_view> names;
  for (const InputFormat& format : input_formats) {
    if (format.decode != nullptr && (names.empty() || names.back() != format.name))
      names.push_back(format.name);
  }
  names.push_back(tga_format.name);
  return names;
}

std::string unreadable_image_format(std::string_view bytes) {
  const InputFormat* format = format_by_signature(bytes);
  if (format == nullptr) return {};
  if (format->decode == nullptr) return std::string(format->name);
  const std::string kind = format->name == "KTX2" ? unreadable_ktx2_kind(bytes) : "";
  return kind.empty() ? "" : fmt::format("{} ({})", format->name, kind);
}

ImagePlanes decode_planes(std::string_view bytes, const std::string& name, std::size_t window_start) {
  return decode_image(bytes, name, window_start);
}

Bitmap decode_bitmap(std::string_view bytes, const std::string& name) {
  return std::move(decode_image(bytes, name, std::nullopt).list.front().bitmap);
}

Bitmap read_bitmap(const std::filesystem::path& file) {
  return decode_bitmap(read_file(file), file.string());
}

}  // namespace glint
