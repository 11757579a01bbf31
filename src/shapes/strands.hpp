#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "base/float4.hpp"
#include "base/transform.hpp"

namespace glint {

/// All but `linear` are cubic. A B-spline is uniform, and passes through none of its points.
enum class CurveBasis { linear, bezier, bspline, catmull_rom };

inline Vec3f center_of(Float4 ball) { return {ball[0], ball[1], ball[2]}; }

/// A ball that moves and swells as s goes from 0 to 1: its centre, then its radius.
struct SweptBall {
  Float4 terms[4];  ///< Of the powers of s.

  Float4 at(float s) const { return terms[0] + (terms[1] + (terms[2] + terms[3] * s) * s) * s; }
  Float4 slope(float s) const { return terms[1] + (terms[2] * 2.0F + terms[3] * (3 * s)) * s; }
  Float4 chord() const { return terms[1] + terms[2] + terms[3]; }
  SweptBall part(float from, float width) const {
    return {{at(from), slope(from) * width, (terms[2] + terms[3] * (3 * from)) * (width * width),
             terms[3] * (width * width * width)}};
  }
  /// Bezier's control points, whose convex hull holds it.
  std::array<Float4, 4> hull() const {
    return {terms[0], terms[0] + terms[1] / 3.0F, terms[0] + (terms[1] * 2.0F + terms[2]) / 3.0F, at(1)};
  }
};

/// Round strands with round ends, from a StrandsBuilder.
///
/// A *segment* is one polynomial, known by the index of its first point. The tree holds *pieces*, which are
/// halves of halves of segments. A piece's id is that index, and then in `piece_bits` bits 1 for the whole, 2
/// and 3 for its halves, and so on.
struct Strands {
  CurveBasis basis = CurveBasis::linear;
  /// The points are relative to `origin`, in multiples of `unit`.
  Vec3 origin;
  double unit = 1;
  /// A centre and a radius each. Catmull and Rom's strands have one more at either end.
  std::vector<Float4> points;
  std::vector<std::uint32_t> starts{0};  ///< The first point of each strand, then the number of points.
  std::vector<Color> colors;             ///< Empty, or one a strand, or for linear ones one a point.
  int piece_bits = 1;
  Bounds bounds;

  std::uint32_t size() const { return static_cast<std::uint32_t>(starts.size() - 1); }
  Vec3 position(Float4 ball) const { return origin + center_of(ball).as<double>() * unit; }

  /// From one segment to the next.
  std::uint32_t stride() const { return basis == CurveBasis::bezier ? 3 : 1; }
  std::uint32_t last_segment(std::uint32_t strand) const {
    return starts[strand + 1] - (basis == CurveBasis::linear ? 2 : 4);
  }
  std::uint32_t strand_of(std::uint32_t point) const {
    // Mostly all strands have as many points.
    const std::uint32_t guess = std::min(point / starts[1], size() - 1);
    if (starts[guess] <= point && point < starts[guess + 1]) return guess;
    return static_cast<std::uint32_t>(std::ranges::upper_bound(starts, point) - starts.begin() - 1);
  }

  SweptBall segment(std::uint32_t first) const {
    const Float4* p = &points[first];
    const Float4 a = p[1] - p[0];
    if (basis == CurveBasis::linear) return {{p[0], a, Float4{}, Float4{}}};
    const Float4 b = p[2] - p[1], c = p[3] - p[2], jerk = (c - b) - (b - a);
    if (basis == CurveBasis::bezier) return {{p[0], a * 3.0F, (b - a) * 3.0F, jerk}};
    if (basis == CurveBasis::bspline)
      return {{p[1] + (b - a) / 6.0F, (a + b) * 0.5F, (b - a) * 0.5F, jerk / 6.0F}};
    return {{p[1], (a + b) * 0.5F, (b - a - jerk) * 0.5F, jerk * 0.5F}};
  }

  struct Piece {
    std::uint32_t segment;
    float from, width;  ///< Within the segment.
  };
  Piece piece(std::uint32_t id) const {
    const std::uint32_t number = id & ((1U << piece_bits) - 1), count = std::bit_floor(number);
    const float width = 1 / static_cast<float>(count);
    return {id >> piece_bits, static_cast<float>(number - count) * width, width};
  }
  SweptBall sweep(const Piece& piece) const { return segment(piece.segment).part(piece.from, piece.width); }

  /// At `s` along the piece. There must be colours.
  Color color(const Piece& piece, float s) const {
    if (colors.size() == size()) return colors[strand_of(piece.segment)];
    const Color first = colors[piece.segment];
    return first + (colors[piece.segment + 1] - first) * (piece.from + s * piece.width);
  }

  /// Calls visit(segment's index) for those of the strands from `begin` up to `end`.
  void for_each_segment(std::size_t begin, std::size_t end, const auto& visit) const {
    for (auto strand = static_cast<std::uint32_t>(begin); strand < end; ++strand) {
      for (std::uint32_t first = starts[strand]; first <= last_segment(strand); first += stride())
        visit(first);
    }
  }
};

}  // namespace glint
