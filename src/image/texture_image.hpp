#pragma once

#include <memory>

#include "base/warnings.hpp"
#include "image/bitmap.hpp"
#include "image/image_tags.hpp"

// Image files as textures: the right way up, and in glint's colours.
namespace glint {

/// as_texture of the decoded bytes, turned as the tags say. Its values are still as stored, which is how maps
/// of normals, heights and the like want them. Throws Error.
Bitmap upright_texture(std::string_view bytes, const std::string& name, const ImageTags& tags);

/// The colours that the tags give to `stored`, with sRGB's primaries, and linear or else with its curve. It
/// is `stored` itself if they say sRGB, or nothing. `name` is for warnings.
std::shared_ptr<const Bitmap> in_srgb(std::shared_ptr<const Bitmap> stored, const ImageTags& tags,
                                      const std::string& name, const Warn& warn);

/// Both steps, for a file of colours. Throws Error.
std::shared_ptr<const Bitmap> read_color_texture(const std::filesystem::path& file, const Warn& warn);

}  // namespace glint
