#include "image/image_formats.hpp"

#include <algorithm>
#include <array>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "image/codecs.hpp"

namespace glint {
namespace {

/// Has one of the two encoders.
struct OutputFormat {
  std::string_view extension;
  std::string (*encode_levels)(const Raster&) = nullptr;
  std::string (*encode_light)(const Image&) = nullptr;
  int most_bits = 16;
  bool has_alpha = false;
};

constexpr std::array<OutputFormat, 9> output_formats{{
    {.extension = ".png", .encode_levels = encode_png, .has_alpha = true},
    {.extension = ".jpg", .encode_levels = encode_jpeg, .most_bits = 8},
    {.extension = ".jpeg", .encode_levels = encode_jpeg, .most_bits = 8},
    {.extension = ".ppm", .encode_levels = encode_ppm},
    {.extension = ".bmp", .encode_levels = encode_bmp, .most_bits = 8, .has_alpha = true},
    {.extension = ".tga", .encode_levels = encode_tga, .most_bits = 8, .has_alpha = true},
    {.extension = ".hdr", .encode_light = encode_radiance},
    {.extension = ".exr", .encode_light = encode_exr},
    {.extension = ".pfm", .encode_light = encode_pfm},
}};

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
  fail("{}: cannot write images of type \"{}\"; use {}", file.string(), file.extension().string(), known);
}

}  // namespace

void require_image_format(const std::filesystem::path& file) { output_format(file); }

bool is_linear_format(const std::filesystem::path& file) {
  const OutputFormat* format = find_output_format(file);
  return format != nullptr && format->encode_light != nullptr;
}

std::string encode_image(const Image& image, const std::filesystem::path& file, const Display& display) {
  const OutputFormat& format = output_format(file);
  try {
    if (image.values().empty()) fail("the image has no pixels");
    if (format.encode_light != nullptr) return format.encode_light(image);
    Display fitted = display;
    if (display.bits == 16) fitted.bits = format.most_bits;
    return format.encode_levels(display_raster(image, fitted, format.has_alpha));
  } catch (const Error& error) {
    fail("{}: cannot write: {}", file.string(), error.what());
  }
}

void write_image(const Image& image, const std::filesystem::path& file, const Display& display) {
  write_file(file, encode_image(image, file, display));
}

}  // namespace glint
