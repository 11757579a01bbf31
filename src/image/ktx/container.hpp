#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace glint::ktx {

enum class Encoding { plain, etc1s, uastc };
/// As the header numbers them.
enum class Supercompression { none, basis_lz, zstandard, zlib };

/// What a KTX2 file says of its largest level. The views are into the file.
struct Container {
  std::uint32_t width = 1, height = 1;
  /// The level has an image for each depth slice of each face of each layer, in that order.
  std::uint32_t slices = 1, faces = 1, layers = 1;
  std::uint64_t images_of_all_levels = 0;

  /// What keeps the texels from being decoded, such as "VkFormat 145", or nothing.
  std::string unknown;
  Encoding encoding = Encoding::plain;
  std::size_t texel_bytes = 4;  ///< Of the plain encoding.
  /// Two swizzles, to be applied in turn: each names the source of red, green, blue and alpha among "rgba01".
  std::string_view stored_channels = "rgba", swizzle = "rgba";
  bool srgb = false, premultiplied = false;
  bool runs_left = false, runs_up = false;

  Supercompression supercompression = Supercompression::none;
  std::string_view global_data, level;
  std::uint64_t unpacked_bytes = 0;

  std::size_t images() const { return std::size_t{slices} * faces * layers; }
};

/// Throws Error.
Container read_container(std::string_view file);

}  // namespace glint::ktx
