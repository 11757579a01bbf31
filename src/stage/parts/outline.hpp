#pragma once

#include <array>
#include <cstdint>
#include <vector>

// From the line along which a plane cuts a surface, to the area that it encloses.
namespace glint {

struct FlatPoint {
  double x, y;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in what the compiler writes.
  auto operator<=>(const FlatPoint&) const = default;
};

struct OutlineSegment {
  std::array<FlatPoint, 2> ends;
  std::size_t source;     ///< The caller's.
  std::int64_t material;  ///< A loop takes the source of a segment of the material that it has most of.
};

struct Outline {
  std::vector<OutlineSegment> closed, open;
  /// Whether the segments of each loop ran the same way round.
  bool is_oriented = true;
};

/// Joins the segments into loops, across the gaps that holes in a mesh leave. What is more gap than a hole
/// would explain, as the cut through a bowl of no thickness, stays open.
Outline close_outline(const std::vector<OutlineSegment>& segments);

struct Trapezoid {
  std::array<FlatPoint, 4> corners;  ///< Counter-clockwise.
  std::size_t source;                ///< Of the innermost loop around it.
};

/// Covers what the closed loops wind around, or if they are not oriented, what an odd number of them enclose.
/// They may cross.
std::vector<Trapezoid> fill_outline(const Outline& outline);

}  // namespace glint
