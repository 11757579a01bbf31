#pragma once

#include "bvh/slabs.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// One box a lane.
template <int N>
struct Boxes {
  Vectors<N> low, high;
};

/// For the box around the active lanes' boxes: the greatest lane of each is a side, of which the three low
/// ones are negated.
GLINT_INLINE std::array<Register, 6> outermost_sides(const LaneVec& low, const LaneVec& high, Mask active) {
  const auto outermost = [active](Float side) GLINT_LAMBDA { return folded(select(active, side, -never)); };
  return {outermost(-low.x), outermost(-low.y), outermost(-low.z),
          outermost(high.x), outermost(high.y), outermost(high.z)};
}

/// Finds the box around those of a packet's rays, for up to `lanes` packets.
class PacketBoxes {
 public:
  GLINT_INLINE void set(int packet, const LaneVec& low, const LaneVec& high, Mask active) {
    const std::array<Register, 6> sides = outermost_sides(low, high, active);
#pragma GCC unroll 6
    for (int side = 0; side < 6; ++side)
      greatest_[side][packet / register_lanes][packet % register_lanes] = sides[side];
  }

  /// Lane i is for packet i. It is of no use if that was never set.
  GLINT_INLINE Boxes<lanes> boxes() const {
    float sides[6][lanes];
    for (int side = 0; side < 6; ++side) {
      for (int part = 0; part < registers_for<lanes>; ++part)
        reduce_each(greatest_[side][part], sides[side] + part * register_lanes);
    }
    return {-LaneVec{Float::load(sides[0]), Float::load(sides[1]), Float::load(sides[2])},
            {Float::load(sides[3]), Float::load(sides[4]), Float::load(sides[5])}};
  }

 private:
  std::array<Register, register_lanes> greatest_[6][registers_for<lanes>]{};
};

/// One beam a lane: all segments from a point of one box to a point of another. At the share s of their way,
/// they lie in the box that is mixed from the two by s.
template <int N>
class Beams {
 public:
  GLINT_INLINE Beams(const Boxes<N>& starts, const Boxes<N>& ends)
      : axes_{{starts.low.x, starts.high.x, ends.low.x, ends.high.x},
              {starts.low.y, starts.high.y, ends.low.y, ends.high.y},
              {starts.low.z, starts.high.z, ends.low.z, ends.high.z}} {}

  /// Which of them meet a box before the share `limit`, and between which shares. row(i) is row i of
  /// Node::bounds.
  template <typename Row>
  GLINT_INLINE Masks<N> meet(const Row& row, Floats<N> limit, Floats<N>& entry, Floats<N>& exit) const {
    entry = 0.0F;
    exit = limit;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      axes_[axis].low.narrow(row(2 * axis + 1), entry, exit);
      axes_[axis].high.narrow(row(2 * axis), entry, exit);
    }
    return entry <= exit;
  }

 private:
  /// One face of the moving box, which must be on the near side of the opposite face of another.
  struct Face {
    Floats<N> start, inverse_speed;
    Floats<N> cap;  ///< Infinity if passing that face is an entry, and minus infinity for an exit.

    GLINT_INLINE Face(Floats<N> from, Floats<N> to, float outward)
        : start(from),
          inverse_speed(1.0F / select(abs(to - from) < tiny, outward * tiny, to - from)),
          cap(select(inverse_speed * outward > 0.0F, never, -never)) {}

    GLINT_INLINE void narrow(Floats<N> opposite, Floats<N>& entry, Floats<N>& exit) const {
      const Floats<N> share = (opposite - start) * inverse_speed;
      entry = max(min(share, cap), entry);
      exit = min(max(share, cap), exit);
    }
  };

  struct Axis {
    Face low, high;

    GLINT_INLINE Axis(Floats<N> start_low, Floats<N> start_high, Floats<N> end_low, Floats<N> end_high)
        : low(start_low, end_low, -1), high(start_high, end_high, 1) {}
  };

  Axis axes_[3];
};

/// One bit for each child that a beam meets. All lanes hold the same beam.
GLINT_INLINE std::uint32_t children_met(const Beams<wide>& beam, const Node& node) {
  std::uint32_t slots = 0;
  for (int i = 0; i < node_width; i += wide) {
    Wide entry, exit;
    const ManyRecords<wide> rows{&node.bounds[0][i], node_width};
    slots |= bits(beam.meet(rows, 1.0F, entry, exit) & (rows(0) <= rows(1))) << i;
  }
  return slots;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
