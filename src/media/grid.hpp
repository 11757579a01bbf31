#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/transform.hpp"
#include "formula/interval.hpp"

namespace glint {

/// Voxels of one or three channels, kept in bricks of 8^3. A brick of one value takes no room, so a sparse
/// grid stays sparse. Voxel i has its centre at i + 0.5, and those at the edge reach to the faces.
class Grid {
 public:
  using Index = std::array<int, 3>;
  static constexpr int brick_side = 8, brick_voxels = 512;

  /// All zeros, from the voxel `first` up to `end`. Throws Error with the cause alone, as do the next two.
  Grid(Index first, Index end, int channels);
  /// `values` has the channels of a voxel together, and then runs along x, y and z.
  static Grid dense(Index size, int channels, std::span<const float> values);
  /// The same, where read(place, out) gives the values from that place on.
  static Grid dense(Index size, int channels, const std::function<void(std::size_t, std::span<float>)>& read);

  /// How many values a dense grid has. Throws Error if it is beyond the limits.
  static std::size_t value_count(const std::array<std::int64_t, 3>& size, std::int64_t channels);

  /// `values` are those of one voxel for all, or of each in the order of dense(). NaN becomes 0.
  void set_brick(Index brick, std::span<const float> values);
  /// Makes `box` fill these bounds.
  void place_in(const Bounds& bounds);

  /// These two take places in voxels.
  Color at(Vec3f place) const;
  Interval range_within(const Bounds& region) const;

  Interval range() const { return range_; }
  Bounds bounds() const { return box.transformed(placement); }
  int channels() const { return channels_; }
  std::size_t bytes() const;

  Bounds box;           ///< In voxels. Outside it, the grid is 0.
  Transform placement;  ///< From voxels to the grid's own space.
  bool nearest = false;

 private:
  /// A node lists 16^3 bricks.
  static constexpr int node_bricks = 4096;

  /// These take the place of a voxel.
  std::size_t node_of(int x, int y, int z) const {
    return (static_cast<std::size_t>(z >> 7) * node_counts_[1] + (y >> 7)) * node_counts_[0] + (x >> 7);
  }
  static int place_in_node(int x, int y, int z) {
    return (z >> 3 & 15) << 8 | (y >> 3 & 15) << 4 | (x >> 3 & 15);
  }
  static int place_in_brick(int x, int y, int z) { return (z & 7) << 6 | (y & 7) << 3 | (x & 7); }
  const std::vector<float>& brick_of(int x, int y, int z) const {
    return bricks_[nodes_[std::size_t{top_[node_of(x, y, z)]} * node_bricks + place_in_node(x, y, z)]];
  }
  bool is_even(const std::vector<float>& brick) const { return std::ssize(brick) == channels_; }
  const float* voxel(int x, int y, int z) const {
    const std::vector<float>& brick = brick_of(x, y, z);
    return &brick[is_even(brick) ? 0 : place_in_brick(x, y, z) * channels_];
  }

  Index first_, last_, node_counts_{};
  int channels_;
  Interval range_{0, 0};  ///< It includes 0.
  /// The first node and the first brick are zeros, and shared.
  std::vector<std::uint32_t> top_, nodes_;
  std::vector<std::vector<float>> bricks_;
  std::size_t stored_values_ = 0;
};

}  // namespace glint
