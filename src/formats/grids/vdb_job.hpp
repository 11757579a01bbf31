#pragma once

#include <array>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

// What the helper glint-vdb-reader hands back.
namespace glint {

/// Places are in the grid's own indices.
struct VdbGrid {
  /// A cube of voxels whose side is a multiple of 8: one of 8 with a value each, or any with one for all.
  struct Block {
    std::array<int, 3> corner;
    int side;
    bool is_even;
  };

  int channels = 0;  ///< 0 if there is no such grid.
  std::array<int, 3> first{}, last{};
  std::array<double, 12> to_world{};  ///< The images of the three axes, and of the index 0.
  std::vector<Block> blocks;
  std::vector<float> values;  ///< Of each block in turn, as for Grid::set_brick.

  auto members() { return std::tie(channels, first, last, to_world, blocks, values); }
};

struct VdbContents {
  VdbGrid density, temperature;
  bool is_from_blender = false;

  auto members() { return std::tie(density, temperature, is_from_blender); }
};

/// The names are those of GridChoice.
VdbContents decode_vdb(std::string_view bytes, const std::string& density, const std::string& temperature);

}  // namespace glint
