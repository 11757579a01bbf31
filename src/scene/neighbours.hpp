#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace glint {

struct NumberedPoint {
  std::array<float, 3> at;
  std::uint32_t number;
};

/// The points nearest to one, the nearest first.
struct Neighbours {
  static constexpr int most = 12;

  int count = 0;
  std::array<float, most> square_distances;
  std::array<std::uint32_t, most> places;  ///< In NeighbourTree::points.
};

/// A k-d tree that halves its points at each level. Its order does not depend on the number of threads.
class NeighbourTree {
 public:
  /// Searches are slow if many points coincide.
  explicit NeighbourTree(std::vector<NumberedPoint> points);

  /// In the tree's order, which keeps near points together.
  std::span<const NumberedPoint> points() const { return points_; }
  /// Those of points()[place], without itself.
  Neighbours neighbours_of(std::size_t place) const;

 private:
  struct Split {
    float at;
    int axis;
  };
  /// A run of points. Node n has the children 2n and 2n + 1.
  struct Cell {
    std::size_t node, begin, end;

    bool is_leaf() const { return end - begin <= leaf_size; }
    std::size_t middle() const { return (begin + end) / 2; }
    Cell half(bool high) const {
      return high ? Cell{2 * node + 1, middle(), end} : Cell{2 * node, begin, middle()};
    }
  };
  static constexpr std::size_t leaf_size = 24;

  void divide(Cell cell);
  void search(Cell cell, std::size_t place, Neighbours& found, float& limit) const;

  std::vector<NumberedPoint> points_;
  std::vector<Split> splits_;
};

}  // namespace glint
