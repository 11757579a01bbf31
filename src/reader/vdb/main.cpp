// glint-vdb-reader: the helper program in which OpenVDB reads files. See base/isolation.hpp.
#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>

#include <sstream>

#include "base/fail.hpp"
#include "base/files.hpp"
#include "base/isolation.hpp"
#include "base/spelling.hpp"
#include "formats/grids/vdb_job.hpp"

namespace glint {
namespace {

void append_value(double value, VdbGrid& out) {
  out.values.push_back(static_cast<float>(std::clamp(value, -1e30, 1e30)));
}
void append_value(const openvdb::Vec3s& value, VdbGrid& out) {
  out.values.insert(out.values.end(), {value.x(), value.y(), value.z()});
}

template <typename Typed>
bool copy_blocks(const openvdb::GridBase& base, VdbGrid& out) {
  if (!base.isType<Typed>()) return false;
  using Value = typename Typed::ValueType;
  const auto& tree = static_cast<const Typed&>(base).tree();
  out.channels = std::is_floating_point_v<Value> ? 1 : 3;
  const bool is_level_set = base.getGridClass() == openvdb::GRID_LEVEL_SET;
  const double voxel = base.voxelSize()[0];
  // A level set is the distance to a surface, and is filled within that.
  const auto amount = [&](const Value& value, bool is_active) {
    if constexpr (std::is_floating_point_v<Value>) {
      if (is_level_set) return static_cast<Value>(std::clamp(0.5 - value / voxel, 0.0, 1.0));
    }
    return is_active ? value : Value(0);
  };
  out.values.reserve(std::size_t{512} * out.channels * tree.leafCount());
  for (auto leaf = tree.cbeginLeaf(); leaf; ++leaf) {
    const openvdb::Coord& corner = leaf->origin();
    out.blocks.push_back({{corner.x(), corner.y(), corner.z()}, 8, false});
    for (unsigned i = 0; i < 512; ++i) {
      const unsigned place = (i & 7) << 6 | (i & 56) | i >> 6;  // In a leaf, z runs fastest.
      append_value(amount(leaf->getValue(place), leaf->isValueOn(place)), out);
    }
  }
  auto tile = tree.cbeginValueAll();
  for (tile.setMaxDepth(tile.getLeafDepth() - 1); tile; ++tile) {
    const Value value = amount(*tile, tile.isValueOn());
    if (value == Value(0)) continue;
    const openvdb::CoordBBox box = tile.getBoundingBox();
    out.blocks.push_back({{box.min().x(), box.min().y(), box.min().z()}, box.dim().x(), true});
    append_value(value, out);
  }
  return true;
}

VdbGrid copy_grid(const openvdb::GridBase& grid) {
  VdbGrid out;
  if (!copy_blocks<openvdb::FloatGrid>(grid, out) && !copy_blocks<openvdb::DoubleGrid>(grid, out) &&
      !copy_blocks<openvdb::Vec3SGrid>(grid, out))
    fail("the grid {} holds {}, but only float, double and vec3s are read", in_quotes(grid.getName()),
         in_quotes(grid.valueType()));
  if (!grid.transform().isLinear())
    fail("the grid {} is a frustum; resample it to even voxels", in_quotes(grid.getName()));
  const openvdb::CoordBBox box = grid.evalActiveVoxelBoundingBox();
  const openvdb::Mat4d map = grid.transform().baseMap()->getAffineMap()->getMat4();
  for (int i = 0; i < 12; ++i) out.to_world[i] = map(i / 3, i % 3);
  for (int axis = 0; axis < 3 && !box.empty(); ++axis) {
    out.first[axis] = box.min()[axis];
    out.last[axis] = box.max()[axis];
  }
  return out;
}

/// Null if there is none and the name is `usual`.
const openvdb::GridBase* find_grid(const openvdb::GridPtrVec& grids, const std::string& name,
                                   std::string_view usual) {
  std::string names;
  for (const auto& grid : grids) {
    if (name.empty() ? lowercase(grid->getName()) == usual : grid->getName() == name) return grid.get();
    names += (names.empty() ? "" : ", ") + in_quotes(grid->getName());
  }
  if (!name.empty()) fail("there is no grid {}; the file has {}", in_quotes(name), names);
  return nullptr;
}

}  // namespace

VdbContents decode_vdb(std::string_view bytes, const std::string& density, const std::string& temperature) {
  openvdb::initialize();
  std::istringstream input{std::string(bytes)};
  // The library does not look whether what it reads is there.
  input.exceptions(std::ios::failbit | std::ios::badbit);
  openvdb::GridPtrVecPtr grids;
  VdbContents contents;
  try {
    openvdb::io::Stream stream(input, false);
    grids = stream.getGrids();
    const auto creator = stream.getMetadata()->getMetadata<openvdb::StringMetadata>("creator");
    contents.is_from_blender = creator && creator->value().starts_with("Blender");
  } catch (const std::ios::failure&) {
    fail("the file is cut short");
  } catch (const openvdb::Exception& error) {
    fail("OpenVDB cannot read it: {}", in_quotes(error.what()));
  }
  if (grids->empty()) fail("the file has no grids");
  const openvdb::GridBase *hot = find_grid(*grids, temperature, "temperature"),
                          *dense = find_grid(*grids, density, "density");
  for (const auto& grid : *grids) {
    if (dense == nullptr && grid.get() != hot && grid->isType<openvdb::FloatGrid>()) dense = grid.get();
    // Blender's simulations have this.
    if ((*grid)["file_base_resolution"]) contents.is_from_blender = true;
  }
  contents.density = copy_grid(dense != nullptr ? *dense : hot != nullptr ? *hot : *grids->front());
  if (hot != nullptr) contents.temperature = copy_grid(*hot);
  return contents;
}

}  // namespace glint

int main() { glint::serve_jobs({glint::JobOf<glint::decode_vdb>::job()}); }
