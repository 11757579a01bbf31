#include "bvh/strand_tree.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "bvh/builder.hpp"

namespace glint {
namespace {

constexpr std::size_t strands_at_once = 1024;

/// How far a piece is from a straight one that is run through at an even pace.
struct PieceBend {
  float chord, radius, deviation;

  explicit PieceBend(const SweptBall& sweep) : chord(length(center_of(sweep.chord()))) {
    const auto size = [](Float4 v) { return length(center_of(v)) + std::abs(v[3]); };
    // The inner control points against those of the chord. Their weights add up to 3/4 at most.
    deviation =
        std::max(size(sweep.terms[2] + sweep.terms[3]), size(sweep.terms[2] + sweep.terms[3] * 2.0F)) / 4;
    radius = std::max({sweep.terms[0][3], sweep.at(1)[3], 0.0F});
  }

  /// For strand_hits.cpp, whose steps converge the slower, the thicker a piece is beside its bend. A thin one
  /// may turn by 20 degrees.
  bool is_straight_enough(float caution) const {
    return deviation <= 0.005F * radius || deviation * (chord + caution * radius) <= 0.045F * chord * chord;
  }
};

class PieceCutter {
 public:
  /// The box of a slanted piece is mostly empty, and those of its halves offer rays half the area. So long
  /// pieces are cut too, as long as the tree fits the cache.
  explicit PieceCutter(const Strands& strands) : strands_(strands) {
    double total = 0, segments = 0;
    strands.for_each_segment(0, strands.size(), [&](std::uint32_t first) {
      total += length(center_of(strands.segment(first).chord()));
      ++segments;
    });
    const double affordable = std::min(4 * segments + 1e4, 1e5);
    longest_ = static_cast<float>(2 * total / std::max(affordable, segments / 2));
    // Among millions, memory counts for more than an error that is a small part of a radius.
    caution_ = segments < 2e6 ? 8 : 0;
  }

  /// Calls visit(id, sweep) for the pieces of the strands from `begin` up to `end`.
  void cut(std::size_t begin, std::size_t end, const auto& visit) const {
    strands_.for_each_segment(begin, end, [&](std::uint32_t first) { cut_piece(first, 1, visit); });
  }

 private:
  void cut_piece(std::uint32_t segment, std::uint32_t number, const auto& visit) const {
    const std::uint32_t id = segment << strands_.piece_bits | number;
    const SweptBall sweep = strands_.sweep(strands_.piece(id));
    const PieceBend bend(sweep);
    const bool is_long = bend.chord > std::max(longest_, 8 * bend.radius);
    if ((bend.is_straight_enough(caution_) && !is_long) || 2 * number >= 1U << strands_.piece_bits)
      return visit(id, sweep);
    cut_piece(segment, 2 * number, visit);
    cut_piece(segment, 2 * number + 1, visit);
  }

  const Strands& strands_;
  float longest_, caution_;
};

Reference piece_reference(std::uint32_t id, const SweptBall& sweep) {
  static const auto kind = static_cast<PrimitiveKind>(Shape(Curves()).index());
  Box box = Box::empty();
  for (const Float4 ball : sweep.hull()) {
    const float radius = std::max(ball[3], 0.0F);
    box.include(Box{ball - radius, ball + radius});
  }
  return Reference::around(center_of(box.low), center_of(box.high), id, kind);
}

void write_capsule(const RecordWriter& record, std::uint32_t id, const SweptBall& sweep) {
  const PieceBend bend(sweep);
  record.put(Curves::Field::start, center_of(sweep.terms[0]).as<double>());
  record.put(Curves::Field::run, center_of(sweep.chord()).as<double>());
  // With room for rounding, as the points' coordinates are below 2.
  record.put(Curves::Field::radius, (bend.radius + bend.deviation) * 1.001 + 0x1p-20);
  record.put_integer(Curves::Field::id, id);
}

}  // namespace

Tree build_strand_tree(const Curves& curves) {
  const Strands& strands = *curves.strands;
  const PieceCutter cutter(strands);
  std::vector<std::size_t> ends((strands.size() + strands_at_once - 1) / strands_at_once + 1);
  parallel_chunks(strands.size(), strands_at_once, [&](std::size_t begin, std::size_t end) {
    std::size_t count = 0;
    cutter.cut(begin, end, [&](std::uint32_t /*id*/, const SweptBall& /*sweep*/) { ++count; });
    ends[begin / strands_at_once + 1] = count;
  });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Buffer<Reference> references(ends.back());
  parallel_chunks(strands.size(), strands_at_once, [&](std::size_t begin, std::size_t end) {
    std::size_t next = ends[begin / strands_at_once];
    cutter.cut(begin, end, [&](std::uint32_t id, const SweptBall& sweep) {
      references[next++] = piece_reference(id, sweep);
    });
  });
  const auto write_leaf = [&](std::span<const Reference> leaf, float* records) {
    for (std::size_t i = 0; i < leaf.size(); ++i)
      write_capsule({records + i, leaf.size()}, leaf[i].id(), strands.sweep(strands.piece(leaf[i].id())));
  };
  Tree tree = build_tree(references.span(), write_leaf, Curves::Field::count);
  tree.curves = &curves;
  return tree;
}

}  // namespace glint
