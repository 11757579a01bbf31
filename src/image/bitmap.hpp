#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace glint {

/// The pixels of an image file as it stores them, with no transfer function applied: RGBA rows from the
/// top. Exactly one of `bytes` and `floats` is filled.
struct Bitmap {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> bytes;  ///< 8-bit files.
  std::vector<float> floats;        ///< Float files, and 16-bit files scaled to [0, 1].
  bool linear = false;              ///< From a float format, which holds linear light.
  bool has_alpha = false;           ///< Whether the file has an alpha channel.
  bool premultiplied = false;       ///< Colours are already multiplied by alpha, as in EXR.
  /// What a Radiance file says that the light was multiplied by, to make its picture.
  std::array<float, 3> exposure{1, 1, 1};

  auto members() {
    return std::tie(width, height, bytes, floats, linear, has_alpha, premultiplied, exposure);
  }
};

/// Makes alpha straight. This loses the difference between a glow and a colour that is not seen.
Bitmap with_straight_alpha(Bitmap bitmap);

/// The light and the colours themselves, as textures want them: straight alpha, and no exposure.
Bitmap as_texture(Bitmap bitmap);

/// The names of the formats that this build decodes.
std::vector<std::string_view> readable_image_formats();

/// The name of the bytes' format, or of their kind of it, if this build cannot decode that, or else nothing.
std::string unreadable_image_format(std::string_view bytes);

/// Knows the format by its content. `name` is for messages. Throws Error.
Bitmap decode_bitmap(std::string_view bytes, const std::string& name);
Bitmap read_bitmap(const std::filesystem::path& file);

}  // namespace glint
