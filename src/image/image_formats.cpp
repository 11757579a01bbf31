#include "image/image_formats.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

/// Encodes either levels or light.
struct OutputFormat {
  std::string_view extension;
  std::string (*encode_levels)(const Raster&, const Stamp&) = nullptr;
  std::string (*encode_light)(const Image&, const Stamp&) = nullptr;
  std::string (*encode_loop)(const Loop&, const Stamp&) = nullptr;
  int most_bits = 16;
  int longest_side = std::numeric_limits<int>::max();
  bool has_alpha = false;
  /// The bytes a pixel that encoding takes at 8 bits, the file included: for three channels, and for four.
  std::array<int, 2> memory{3, 4};
};

constexpr auto output_formats = std::to_array<OutputFormat>({
    {.extension = ".png", .encode_levels = encode_png, .has_alpha = true},
    {.extension = ".jpg", .encode_levels = encode_jpeg, .most_bits = 8},
    {.extension = ".jpeg", .encode_levels = encode_jpeg, .most_bits = 8},
#ifdef GLINT_HAS_WEBPMUX
    {.extension = ".webp",
     .encode_levels = encode_webp,
     .encode_loop = encode_webp_loop,
     .most_bits = 8,
     .longest_side = 16383,
     .has_alpha = true,
     .memory = {32, 32}},
#endif
#ifdef GLINT_HAS_GIF
    {.extension = ".gif",
     .encode_levels = encode_gif,
     .encode_loop = encode_gif_loop,
     .most_bits = 8,
     .longest_side = 65535,
     .has_alpha = true,
     .memory = {44, 44}},
#endif
    {.extension = ".apng", .encode_levels = encode_png, .encode_loop = encode_apng, .has_alpha = true},
    {.extension = ".ppm", .encode_levels = encode_ppm},
    {.extension = ".bmp", .encode_levels = encode_bmp, .most_bits = 8, .has_alpha = true, .memory = {6, 8}},
    {.extension = ".tga", .encode_levels = encode_tga, .most_bits = 8, .has_alpha = true, .memory = {6, 8}},
    {.extension = ".hdr", .encode_light = encode_radiance, .memory = {16, 16}},
    {.extension = ".exr", .encode_light = encode_exr, .memory = {12, 32}},
    {.extension = ".pfm", .encode_light = encode_pfm, .memory = {12, 12}},
});

const OutputFormat* find_output_format(const std::filesystem::path& file) {
  const std::string extension = lowercase_extension(file);
  for (const OutputFormat& format : output_formats) {
    if (format.extension == extension) return &format;
  }
  return nullptr;
}

const OutputFormat& output_format(const std::filesystem::path& file) {
  if (const OutputFormat* format = find_output_format(file)) return *format;
  std::string known;
  for (const OutputFormat& format : output_formats) {
    known += known.empty() ? "" : &format == &output_formats.back() ? " or " : ", ";
    known += format.extension;
  }
  if (!file.has_extension()) fail("{}: no extension to tell the image format; use {}", file.string(), known);
  if (const std::string extension = lowercase_extension(file); extension == ".gif" || extension == ".webp") {
    fail("{}: this glint was built without {}; use {}", file.string(),
         extension == ".gif" ? "giflib" : "libwebp", known);
  }
  fail("{}: cannot write images of type \"{}\"; use {}", file.string(), file.extension().string(), known);
}

Display fitted(Display display, const OutputFormat& format) {
  if (display.bits == 16) display.bits = format.most_bits;
  return display;
}

template <typename Encode>
std::string naming_errors(const std::filesystem::path& file, const Encode& encode) {
  try {
    return encode();
  } catch (const Error& error) {
    fail("{}: cannot write: {}", file.string(), error.what());
  }
}

}  // namespace

void require_image_format(const std::filesystem::path& file) { output_format(file); }

bool names_image_format(const std::filesystem::path& file) { return find_output_format(file) != nullptr; }

bool is_linear_format(const std::filesystem::path& file) {
  const OutputFormat* format = find_output_format(file);
  return format != nullptr && format->encode_light != nullptr;
}

bool is_loop_format(const std::filesystem::path& file) {
  const OutputFormat* format = find_output_format(file);
  return format != nullptr && format->encode_loop != nullptr;
}

void require_fitting_size(const std::filesystem::path& file, int width, int height) {
  const int longest = output_format(file).longest_side;
  if (std::max(width, height) <= longest) return;
  fail("{}: the format holds at most {} pixels a side, not {}x{}", file.string(), longest, width, height);
}

int encoding_bytes(const std::filesystem::path& file, const Display& display, int channels) {
  const OutputFormat& format = output_format(file);
  return format.memory[channels == 4 ? 1 : 0] *
         (format.encode_levels != nullptr ? fitted(display, format).bits / 8 : 1);
}

std::optional<LevelEncoder> byte_encoder(const std::filesystem::path& file, const Display& display,
                                         int channels) {
  const OutputFormat& format = output_format(file);
  const Display shown = fitted(display, format);
  if (format.encode_levels == nullptr || shown.bits != 8) return std::nullopt;
  return LevelEncoder(shown, channels, format.has_alpha);
}

std::string encode_image(const Image& image, const std::filesystem::path& file, const Display& display,
                         const Stamp& stamp) {
  const OutputFormat& format = output_format(file);
  require_fitting_size(file, image.width(), image.height());
  return naming_errors(file, [&] {
    if (image.values().empty()) fail("the image has no pixels");
    if (format.encode_light != nullptr) return format.encode_light(image, stamp);
    return format.encode_levels(display_raster(image, fitted(display, format), format.has_alpha), stamp);
  });
}

std::string encode_raster(const Raster& raster, const std::filesystem::path& file, const Stamp& stamp) {
  require_fitting_size(file, raster.width, raster.height);
  return naming_errors(file, [&] { return output_format(file).encode_levels(raster, stamp); });
}

std::string encode_bitmap(const Bitmap& bitmap, const std::filesystem::path& file, const Stamp& stamp) {
  return encode_raster(raster_of(bitmap, output_format(file).has_alpha), file, stamp);
}

std::string encode_loop(const Loop& loop, const std::filesystem::path& file, const Stamp& stamp) {
  const OutputFormat& format = output_format(file);
  return naming_errors(file, [&] { return format.encode_loop(loop, stamp); });
}

void write_image(const Image& image, const std::filesystem::path& file, const Display& display) {
  write_file(file, encode_image(image, file, display));
}

}  // namespace glint
