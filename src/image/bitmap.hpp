#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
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
};

/// Makes alpha straight. This loses the difference between a glow and a colour that is not seen.
Bitmap with_straight_alpha(Bitmap bitmap);

/// Knows the format by its content. `name` is for messages. Throws Error.
Bitmap decode_bitmap(std::string_view bytes, const std::string& name);
Bitmap read_bitmap(const std::filesystem::path& file);

}  // namespace glint
