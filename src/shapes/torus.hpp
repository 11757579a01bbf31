#pragma once

#include "shapes/disc.hpp"

namespace glint {

/// The points at `tube_radius` from a circle. A tube that is wider than the circle closes the hole.
struct Torus {
  Disc ring;  ///< Its rim is that circle.
  double tube_radius = 0.25;

  static constexpr ShapeTraits traits{.primitive = "torus", .primitives = "tori", .curved = true, .cost = 8};
  struct Field {
    static constexpr int center = 0, radius = 3, axis = 4, tube_radius = 7;
  };

  Bounds bounds() const {
    const Bounds circle = ring.bounds();
    return {circle.low - Vec3::all(tube_radius), circle.high + Vec3::all(tube_radius)};
  }
  double reach(const Vec3& direction) const {
    return ring.reach(direction) + tube_radius * length(direction);
  }
  Torus placed(const Transform& map) const { return {ring.placed(map), tube_radius * scale_of(map)}; }

  static std::uint32_t primitive_count() { return 1; }
  Bounds primitive_bounds(const Transform& map, std::uint32_t /*index*/) const {
    return placed(map).bounds();
  }
  void write(const RecordWriter& record, const Transform& map, std::uint32_t /*index*/) const {
    const Torus torus = placed(map);
    record.put(Field::center, torus.ring.center);
    record.put(Field::radius, torus.ring.radius);
    record.put(Field::axis, torus.ring.normal);
    record.put(Field::tube_radius, torus.tube_radius);
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/crossing.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A line near a torus, by its length s from its closest approach to the centre, in units of the outer
/// radius.
///
/// The torus's quartic loses its roots in floats. The squared distance D from the circle keeps its digits,
/// and is convex but for one stretch where the line passes the axis. So it has at most two minima and one
/// maximum, each in a known interval, and between those it crosses the tube's radius at most once.
template <int N>
struct TorusLine {
  using F = Floats<N>;
  F radius, tube_radius;
  F height, climb;  ///< Along the axis, at s = 0 and for a unit of s.
  F speed;          ///< The square of the line's rate across the axis.
  F nearest, miss;  ///< The s at which it passes the axis, and the square of that distance.

  GLINT_INLINE F from_axis(F s) const { return sqrt(speed * square(s - nearest) + miss); }
  GLINT_INLINE Masks<N> inside(F s) const {
    return square(from_axis(s) - radius) + square(height + climb * s) < square(tube_radius);
  }
  /// Whether D grows with s.
  GLINT_INLINE Masks<N> receding(F s) const { return s * from_axis(s) > radius * speed * (s - nearest); }

  /// Where `is_beyond`, which holds from some place on, begins to between `low` and `high`.
  template <typename Test>
  GLINT_INLINE static F bisect(F low, F high, int steps, const Test& is_beyond) {
    for (int step = 0; step < steps; ++step) {
      const F middle = 0.5F * (low + high);
      const Masks<N> beyond = is_beyond(middle);
      low = select(beyond, low, middle);
      high = select(beyond, middle, high);
    }
    return 0.5F * (low + high);
  }

  /// Five places from -end to end, between which D only falls or only grows.
  GLINT_INLINE std::array<F, 5> monotonic_pieces(float end) const {
    // D is concave where the cube of the distance from the axis is below radius * speed * miss.
    const F edge = bisect(0.0F, end, 20, [&](F step) GLINT_LAMBDA {
      return square(from_axis(nearest + step)) * from_axis(nearest + step) >= radius * speed * miss;
    });
    const F left = min(max(nearest - edge, -end), end), right = min(max(nearest + edge, -end), end);
    const auto rising = [&](F s) GLINT_LAMBDA { return receding(s); };
    const auto falling = [&](F s) GLINT_LAMBDA { return ~receding(s); };
    return {-end, bisect(-end, left, 20, rising), bisect(left, right, 16, falling),
            bisect(right, end, 20, rising), end};
  }
};

template <int N, typename Record>
HWY_NOINLINE bool cross_shape(ShapeTag<Torus> /*shape*/, const ShapeRay<N>& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  using F = Floats<N>;
  const Vectors<N> axis = vector_at<N>(record, Torus::Field::axis);
  const Vectors<N> to_center = vector_at<N>(record, Torus::Field::center) - ray.origin;
  const F size = record(Torus::Field::radius) + record(Torus::Field::tube_radius);
  const F t_closest = dot(to_center, ray.direction) * ray.inverse_square_length;
  const Vectors<N> closest = (ray.direction * t_closest - to_center) * (1.0F / size);
  out.mask &= dot(closest, closest) <= 1.0F;
  if (none(out.mask)) return false;

  const F inverse_length = sqrt(ray.inverse_square_length);
  const Vectors<N> unit = ray.direction * inverse_length;
  TorusLine<N> line{record(Torus::Field::radius) / size, record(Torus::Field::tube_radius) / size,
                    dot(closest, axis), dot(unit, axis)};
  const Vectors<N> radial = closest - axis * line.height, across = unit - axis * line.climb;
  line.speed = dot(across, across);
  line.nearest = -dot(radial, across) / max(line.speed, 1e-12F);
  const Vectors<N> passing = radial + across * line.nearest;
  line.miss = dot(passing, passing);

  // No root depends on t_min, so a ray that goes on from one crossing never finds it again.
  const std::array<F, 5> places = line.monotonic_pieces(1.01F);
  const F t_unit = size * inverse_length;
  Masks<N> seeking = out.mask;
  F root = 0.0F;
  for (int i = 0; i < 4; ++i) {
    const Masks<N> before = line.inside(places[i]), after = line.inside(places[i + 1]);
    const Masks<N> crosses =
        seeking & except(before | after, before & after) & (t_closest + places[i + 1] * t_unit > ray.t_min);
    if (none(crosses)) continue;
    const F s = line.bisect(places[i], places[i + 1], 26, [&](F middle) GLINT_LAMBDA {
      const Masks<N> in = line.inside(middle);
      return (in & after) | ~(in | after);
    });
    const Masks<N> ahead = crosses & (t_closest + s * t_unit > ray.t_min);
    root = select(ahead, s, root);
    seeking = except(seeking, ahead);
  }
  out.t = t_closest + root * t_unit;
  out.mask = except(out.mask, seeking) & (out.t <= t_max);

  const Vectors<N> spoke = radial + across * root;
  out.normal = (spoke * (1.0F - line.radius / max(sqrt(dot(spoke, spoke)), tiny)) +
                axis * (line.height + line.climb * root)) *
               (1.0F / line.tube_radius);
  out.detail[0] = 1.0F / record(Torus::Field::tube_radius);
  out.detail[1] = 0.0F;
  out.slack = size;
  out.t_again = never;
  out.uncounted = out.mask;  // There may be three more.
  return any(out.mask);
}

/// u runs round the axis as on a cylinder. v runs round the tube: from the hole, below, to the outside at
/// 0.5.
inline Chart chart_of(const Torus& torus, const ChartQuery& at) {
  const Vec3 y = torus.ring.normal, x = perpendicular(y);
  const double size = torus.ring.radius;
  const Transform frame = to_frame(at.to_object, torus.ring.center, x / size, y / size, cross(x, y) / size);
  Chart chart = round_chart(frame, at.point, false);
  const FloatTransform map(frame);
  const LaneVec local = transform_point(map, at.point);
  const LaneVec spoke{local.x, 0.0F, local.z};
  const Float outward = length(spoke) - 1.0F;
  const LaneVec round_tube = normalized(spoke) * -local.y + LaneVec{0.0F, outward, 0.0F};
  chart.at.v = 0.5F + atan2_turns(local.y, outward);
  chart.of_v = Frame{map.rows[0], map.rows[1], map.rows[2]}.to_world(round_tube) *
               ((0.5F / pi_f) / max(dot(round_tube, round_tube), tiny));
  return chart;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
