#include "shapes/curves.hpp"

// A strand is the union of the balls along its curve, so a ray enters it where it first enters any of them.
// For a straight piece that ball has a closed form. A bent one is replaced again and again by its tangent, as
// in Reshetov and Luebke, "Phantom Ray-Hair Intersector", 2018. Pieces are nearly straight, so few steps do.
HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

using PairVec = Vectors<register_lanes>;
using PairMask = Masks<register_lanes>;

/// A ball as its ray sees it, or how fast that changes.
struct SeenBall {
  PairVec across;  ///< From the ray to the centre.
  Register depth, radius;

  GLINT_INLINE SeenBall operator+(const SeenBall& b) const {
    return {across + b.across, depth + b.depth, radius + b.radius};
  }
  GLINT_INLINE SeenBall operator*(Register s) const { return {across * s, depth * s, radius * s}; }
  /// The square of half the ray's way through it.
  GLINT_INLINE Register room() const { return square(max(radius, 0.0F)) - dot(across, across); }
};

/// How far along a straight piece the ball lies that the ray enters first, or for a `side` of -1 leaves last.
/// If it misses, the one that it comes closest to. The square of the half chord is k0 + 2 k1 s - k2 s^2.
GLINT_INLINE Register outermost_ball(const SeenBall& start, const SeenBall& slope, float side) {
  const Register k0 = square(start.radius) - dot(start.across, start.across);
  const Register k1 = start.radius * slope.radius - dot(start.across, slope.across);
  const Register k2 = dot(slope.across, slope.across) - square(slope.radius);
  const Register climb = slope.depth * side, speed = max(k2 + square(climb), tiny);
  const Register discriminant = square(k1) + k0 * k2;
  const Register lead = climb * sqrt(max(discriminant, 0.0F) / speed);
  // The second form of the same root keeps its digits for a ray nearly along the piece.
  const PairMask cancels = ((k1 > 0.0F) & (lead > 0.0F)) | ((k1 < 0.0F) & (lead < 0.0F));
  return select(cancels, square(k1) - square(climb) * k0, k1 - lead) /
         select(cancels, speed * (k1 + lead), k2);
}

struct StrandCrossing {
  PairMask found;
  Register t, s, radius;
  PairVec offset;  ///< From the ball's centre.
};

/// One piece a lane.
class SeenPieces {
 public:
  GLINT_INLINE SeenPieces(const Strands& strands, const float* ids, int size,
                          const ShapeRay<register_lanes>& ray)
      : per_length_(sqrt(ray.inverse_square_length)),
        direction_(ray.direction * per_length_),
        steps_(strands.basis == CurveBasis::linear ? 1 : 2) {
    alignas(Register) float rows[16][register_lanes] = {};
    for (int i = 0; i < size; ++i) {
      const SweptBall sweep = strands.sweep(strands.piece(reveal_integer(ids[i])));
#pragma GCC unroll 16
      for (int row = 0; row < 16; ++row) rows[row][i] = sweep.terms[row / 4][row % 4];
    }
    const ManyRecords<register_lanes> record{rows[0], register_lanes};
    for (int k = 0; k < 4; ++k) {
      PairVec term = vector_at<register_lanes>(record, 4 * k);
      if (k == 0) term = term - ray.origin;
      const Register depth = dot(term, direction_);
      terms_[k] = {term - direction_ * depth, depth, record(4 * k + 3)};
    }
    // Depths within the piece then keep their digits.
    start_depth_ = terms_[0].depth;
    terms_[0].depth = 0.0F;
  }

  /// `side` is as for outermost_ball.
  HWY_NOINLINE void find_crossing(float side, StrandCrossing& out) const {
    Register best = never;
    out.s = 0.0F;
    const auto consider = [&](const SeenBall& ball, Register s) GLINT_LAMBDA {
      const Register room = ball.room(), front = ball.depth * side - sqrt(abs(room));
      const PairMask better = (room > 0.0F) & (front <= best);
      best = select(better, front, best);
      out.s = select(better, s, out.s);
    };
    // The ends serve where one ball holds all the others, and close the joints between pieces.
    const SeenBall chord = terms_[1] + terms_[2] + terms_[3];
    consider(terms_[0], 0.0F);
    consider(terms_[0] + chord, 1.0F);
    Register s = within_piece(outermost_ball(terms_[0], chord, side));
    for (int step = 0;; ++step) {
      const SeenBall ball = at(s);
      consider(ball, s);
      if (step == steps_) break;
      const SeenBall slope = terms_[1] + (terms_[2] * 2.0F + terms_[3] * (3.0F * s)) * s;
      s = within_piece(s + outermost_ball(ball, slope, side));
    }
    const SeenBall ball = at(out.s);
    out.found = best < never;
    out.t = (start_depth_ + best * side) * per_length_;
    out.radius = ball.radius;
    out.offset = -(ball.across + direction_ * (sqrt(abs(ball.room())) * side));
  }

 private:
  GLINT_INLINE static Register within_piece(Register s) { return min(max(s, 0.0F), 1.0F); }
  GLINT_INLINE SeenBall at(Register s) const {
    return terms_[0] + (terms_[1] + (terms_[2] + terms_[3] * s) * s) * s;
  }

  Register per_length_;
  PairVec direction_;
  SeenBall terms_[4];
  Register start_depth_;
  int steps_;
};

/// Whether a point lies within a straight segment, between its end balls.
bool is_within_segment(const SweptBall& segment, Vec3f point) {
  const Vec3f run = center_of(segment.terms[1]), offset = point - center_of(segment.terms[0]);
  const float swell = segment.terms[1][3], speed = dot(run, run) - swell * swell;
  if (!(speed > 0)) return false;
  const float s = (dot(offset, run) + segment.terms[0][3] * swell) / speed;
  return s > 0 && s < 1 && length(offset - run * s) < segment.at(s)[3];
}

/// Whether a crossing of a piece is one of its strand, and not within the piece before or after.
bool is_on_strand(const Strands& strands, std::uint32_t id, float s, Vec3f offset) {
  const Strands::Piece piece = strands.piece(id);
  const std::uint32_t strand = strands.strand_of(piece.segment);
  const bool first = piece.segment == strands.starts[strand],
             last = piece.segment == strands.last_segment(strand);
  const Float4 ball = strands.sweep(piece).at(s);
  // The ball at a joint counts as part of the earlier piece.
  if (s == 0 && !(first && piece.from == 0)) return false;
  if (const float end = piece.from + piece.width; s == 1 && !(last && end == 1)) {
    // A little way in, since a Bezier curve may start with no speed.
    const Float4 onward = end < 1 ? strands.segment(piece.segment).slope(end)
                                  : strands.segment(piece.segment + strands.stride()).slope(1e-5F);
    if (dot(offset, center_of(onward)) + ball[3] * onward[3] > 0) return false;
  }
  if (strands.basis != CurveBasis::linear) return true;
  const Vec3f point = center_of(ball) + offset;
  return (first || !is_within_segment(strands.segment(piece.segment - 1), point)) &&
         (last || !is_within_segment(strands.segment(piece.segment + 1), point));
}

PairMask on_strands(const Strands& strands, const float* ids, const StrandCrossing& crossing,
                    PairMask ahead) {
  Register kept = 0.0F;
  for (const int i : EachLane(ahead & crossing.found))
    kept.set(i, is_on_strand(strands, reveal_integer(ids[i]), crossing.s[i], crossing.offset[i]) ? 1 : 0);
  return kept > 0.0F;
}

}  // namespace

bool cross_pieces(const Curves& curves, const float* ids, int size, const ShapeRay<register_lanes>& ray,
                  const Register& t_max, Crossing<register_lanes>& out) {
  const SeenPieces pieces(*curves.strands, ids, size, ray);
  StrandCrossing first;
  pieces.find_crossing(1, first);
  out.t_again = never;
  if (curves.has_inside) {
    StrandCrossing exit;
    pieces.find_crossing(-1, exit);
    const PairMask enters = on_strands(*curves.strands, ids, first, out.mask & (first.t > ray.t_min));
    const PairMask leaves = on_strands(*curves.strands, ids, exit, out.mask & (exit.t > ray.t_min));
    out.t_again = select(enters & leaves, exit.t, never);
    first = {enters | leaves, select(enters, first.t, exit.t), select(enters, first.s, exit.s),
             select(enters, first.radius, exit.radius), select(enters, first.offset, exit.offset)};
  }
  out.mask &= first.found & (first.t > ray.t_min) & (first.t <= t_max);
  out.t = first.t;
  out.detail[0] = 1.0F / first.radius;
  out.detail[1] = first.s;
  out.normal = first.offset * out.detail[0];
  out.slack = 0.0F;
  out.uncounted = first_lanes<register_lanes>(0);
  return any(out.mask);
}

Chart chart_of(const Curves& curves, const ChartQuery& at) {
  const Strands& strands = *curves.strands;
  const Strands::Piece piece = strands.piece(at.primitive);
  const SweptBall sweep = strands.sweep(piece);
  const auto term = [&](int k) GLINT_LAMBDA {
    return LaneVec(at.to_render.vector(center_of(sweep.terms[k]).as<double>() * strands.unit).as<float>());
  };
  const Float s = saturate(at.detail[1]);
  const LaneVec slope = term(1) + (term(2) * 2.0F + term(3) * (3.0F * s)) * s, tangent = normalized(slope);
  const LaneVec radial = at.point -
                         LaneVec(at.to_render.point(strands.position(sweep.terms[0])).as<float>()) -
                         (term(1) + (term(2) + term(3) * s) * s) * s;

  const std::uint32_t strand = strands.strand_of(piece.segment), first = strands.starts[strand];
  const auto place = [&](std::uint32_t segment) { return static_cast<float>(segment - first); };
  const auto stride = static_cast<float>(strands.stride());
  const float per_segment = stride / (place(strands.last_segment(strand)) + stride);
  // v starts on the side that is square to the strand's plane, which a flat curve keeps all along.
  const Vec3 start = strands.position(strands.points[first]);
  const Vec3 way = normalized(strands.position(strands.points[first + 1]) - start);
  const Vec3 plane = cross(
      way, normalized(strands.position(strands.points[(first + strands.starts[strand + 1]) / 2]) - start));
  const LaneVec side =
      normalized(at.to_render.vector(length(plane) > 1e-3 ? plane : perpendicular(way))).as<float>();
  const LaneVec up = cross(tangent, side);
  return {{(place(piece.segment) / stride + piece.from + s * piece.width) * per_segment,
           0.5F + atan2_turns(dot(radial, up), dot(radial, cross(up, tangent)))},
          tangent * (piece.width * per_segment / max(length(slope), 1e-15F)),
          cross(tangent, radial) * ((0.5F / pi_f) / max(dot(radial, radial), tiny))};
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
