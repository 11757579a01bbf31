#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "image/display.hpp"
#include "image/loop.hpp"
#include "image/stamp.hpp"

namespace glint {

/// Throws Error unless the extension names a format that write_image knows.
void require_image_format(const std::filesystem::path& file);
/// Whether require_image_format would pass.
bool names_image_format(const std::filesystem::path& file);

/// Whether the extension names a float format, which holds linear, unclamped light.
bool is_linear_format(const std::filesystem::path& file);

/// Whether the extension names a format that can hold an animation.
bool is_loop_format(const std::filesystem::path& file);

/// Throws Error if the format of `file` cannot hold an image of this size.
void require_fitting_size(const std::filesystem::path& file, int width, int height);

/// The memory that each pixel takes while an image of so many channels is encoded, besides the image.
int encoding_bytes(const std::filesystem::path& file, const Display& display, int channels);

/// What turns light of so many channels into the levels of `file`, if those have 8 bits. Throws Error.
std::optional<LevelEncoder> byte_encoder(const std::filesystem::path& file, const Display& display,
                                         int channels);

/// The bytes that write_image would write to `file`. Throws Error.
std::string encode_image(const Image& image, const std::filesystem::path& file, const Display& display = {},
                         const Stamp& stamp = {});
/// The same for the levels of byte_encoder.
std::string encode_raster(const Raster& raster, const std::filesystem::path& file, const Stamp& stamp);
/// The same for finished levels of 8 bits, in a format that is not linear.
std::string encode_bitmap(const Bitmap& bitmap, const std::filesystem::path& file, const Stamp& stamp);
/// `file` has a loop format.
std::string encode_loop(const Loop& loop, const std::filesystem::path& file, const Stamp& stamp);

}  // namespace glint
