#pragma once

#include <filesystem>
#include <string>

#include "glint/image.hpp"

namespace glint {

/// Throws Error unless the extension names a format that write_image knows.
void require_image_format(const std::filesystem::path& file);

/// Whether the extension names a float format, which holds linear, unclamped light.
bool is_linear_format(const std::filesystem::path& file);

/// The bytes that write_image would write to `file`. Throws Error.
std::string encode_image(const Image& image, const std::filesystem::path& file, const Display& display = {});

}  // namespace glint
