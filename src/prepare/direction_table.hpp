#pragma once

#include <array>
#include <cstdint>

namespace glint {

/// The chances of directions, which fall into a grid of bins on an unfolded octahedron.
struct DirectionTable {
  static constexpr int side = 20, bins = side * side;
  /// Chances are multiples of one over this, so that a bin is picked by one lookup.
  static constexpr int slots = 1024;

  using Histogram = std::array<float, bins>;

  /// Returns false if there is no light.
  bool fill(const Histogram& light);

  std::array<std::uint16_t, slots> bin_of_slot;
  std::array<std::uint16_t, bins> slots_of_bin;
};

/// Gives each bin's neighbours a share of it.
DirectionTable::Histogram blurred(const DirectionTable::Histogram& light, float share);

}  // namespace glint
