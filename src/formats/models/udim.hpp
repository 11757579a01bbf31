#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/transform.hpp"

// Textures with one image for each unit square of the texture coordinates. They are joined into one image, so
// that a face may lie across several.
namespace glint {

struct Bitmap;

/// The squares that are looked for: 1001 to 1100.
inline constexpr int udim_columns = 10, udim_rows = 10;

struct UdimTile {
  int column = 0, row = 0;  ///< From u = 0 and v = 0.
  std::shared_ptr<const Bitmap> bitmap;
};

/// Whether a file's name has a mark for the number of a tile, such as <UDIM>.
bool is_udim_pattern(std::string_view name);
std::string udim_tile_name(std::string_view pattern, int column, int row);

/// The rectangle round all tiles, each as large as the largest. A square with no tile is grey.
Bitmap udim_atlas(const std::vector<UdimTile>& tiles);
/// From texture coordinates to those of that image.
Transform udim_to_atlas(const std::vector<UdimTile>& tiles);

}  // namespace glint
