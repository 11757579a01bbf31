#include "base/fail.hpp"
#include "base/isolation.hpp"
#include "formats/grids/grid_file.hpp"
#include "formats/grids/vdb_job.hpp"

namespace glint {
namespace {

std::shared_ptr<const Grid> grid_from_blocks(const VdbGrid& given) {
  // Bricks line up with the blocks.
  Grid::Index origin, first, end;
  for (int axis = 0; axis < 3; ++axis) {
    origin[axis] = given.first[axis] & ~7;
    first[axis] = given.first[axis] & 7;
    end[axis] = static_cast<int>(
        std::clamp<std::int64_t>(std::int64_t{given.last[axis]} - origin[axis] + 1, 0, 1 << 30));
  }
  Grid grid(first, end, given.channels);
  const auto column = [&](std::size_t i) {
    return Vec3(given.to_world[3 * i], given.to_world[3 * i + 1], given.to_world[3 * i + 2]);
  };
  // A voxel of OpenVDB has its centre at its index.
  grid.placement = Transform::from_columns(column(0), column(1), column(2), column(3)) *
                   Transform::translation(Vec3(origin[0], origin[1], origin[2]) - Vec3::all(0.5));
  std::span<const float> values = given.values;
  double bricks = 0;
  for (const auto& [corner, side, is_even] : given.blocks) {
    const std::size_t count = std::size_t{is_even ? 1U : Grid::brick_voxels} * given.channels;
    if (count > values.size()) fail("the grid is damaged");
    if ((bricks += std::pow(side / 8.0, 3)) > 1 << 27)
      fail("the grid fills more than the limit of 2^36 voxels");
    Grid::Index low, high;
    for (int axis = 0; axis < 3; ++axis) {
      const std::int64_t from = std::int64_t{corner[axis]} - origin[axis];
      low[axis] = static_cast<int>(std::clamp<std::int64_t>(from, 0, end[axis] + 7) / 8);
      high[axis] = static_cast<int>(std::clamp<std::int64_t>(from + side, 0, end[axis] + 7) / 8);
    }
    for (int z = low[2]; z < high[2]; ++z) {
      for (int y = low[1]; y < high[1]; ++y) {
        for (int x = low[0]; x < high[0]; ++x) grid.set_brick({x, y, z}, values.first(count));
      }
    }
    values = values.subspan(count);
  }
  return std::make_shared<const Grid>(std::move(grid));
}

}  // namespace

GridFile read_vdb(const ModelFile& file, const GridChoice& choice) try {
  if (!file.bytes.starts_with(" BDV")) fail("not an OpenVDB file");
  const VdbContents contents = run_in_helper<decode_vdb>(
      "glint-vdb-reader", "libopenvdb-dev and libboost-dev", {.library = "OpenVDB", .input = file.bytes},
      choice.density, choice.temperature);
  GridFile result{{grid_from_blocks(contents.density)}};
  if (contents.temperature.channels > 0) result.grids.temperature = grid_from_blocks(contents.temperature);
  if (contents.is_from_blender) result.upright = Transform::rotation({1, 0, 0}, -90);
  return result;
} catch (const Error& error) {
  fail("{}: {}", file.name(), error.what());
}

}  // namespace glint
