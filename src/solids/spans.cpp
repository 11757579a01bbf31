#include "solids/spans.hpp"

#include "formula/bracket.hpp"

namespace glint {
namespace {

constexpr double no_end = std::numeric_limits<double>::infinity();

Span common_span(const Span& a, const Span& b) {
  return {b.in.t > a.in.t ? b.in : a.in, b.out.t < a.out.t ? b.out : a.out};
}

/// Where start + t * rate is between the heights that `low` and `high` have for their t.
Span slab_span(double start, double rate, SpanEnd low, SpanEnd high) {
  if (rate == 0) return start > low.t && start <= high.t ? Span{{-no_end}, {no_end}} : Span{};
  low.t = (low.t - start) / rate;
  high.t = (high.t - start) / rate;
  return rate > 0 ? Span{low, high} : Span{high, low};
}

/// The zeros of a function that only rises or only falls between each two places. They go between the first
/// place and the last, in place of the rest.
template <typename Function>
void replace_by_zeros(const Function& function, std::array<double, 6>& places, int& count) {
  const double last = places[count - 1];
  Probe before{places[0], function(places[0])};
  int found = 1;
  for (int i = 1; i < count; ++i) {
    const Probe after{places[i], function(places[i])};
    if (Probe a = before, b = after; a.negative() != b.negative()) {
      narrow_bracket(function, 1e-12, a, b);
      places[found++] = a.at;
    }
    before = after;
  }
  places[found] = last;
  count = found + 1;
}

}  // namespace

Spans spans_of(const Sphere& sphere, const Line& line) {
  const double speed = dot(line.direction, line.direction);
  const double t_closest = dot(sphere.center - line.origin, line.direction) / speed;
  const Vec3 closest = line.at(t_closest) - sphere.center;
  const double discriminant = sphere.radius * sphere.radius - dot(closest, closest);
  if (discriminant <= 0) return {};
  const double half_chord = std::sqrt(discriminant / speed);
  return {Span{{t_closest - half_chord}, {t_closest + half_chord}}};
}

Spans spans_of(const Plane& plane, const Line& line) {
  return {slab_span(dot(line.origin - plane.point, plane.normal), dot(line.direction, plane.normal),
                    {-no_end}, {0})};
}

Spans spans_of(const Bounds& box, const Line& line) {
  Span span{{-no_end}, {no_end}};
  for (std::uint32_t axis = 0; axis < 3; ++axis) {
    span = common_span(span, slab_span(line.origin[axis], line.direction[axis], {box.low[axis], 2 * axis + 1},
                                       {box.high[axis], 2 * axis}));
  }
  return {span};
}

/// With the terms of the kernel's test in shapes/cone.hpp. Heights are shares of the cone's.
Spans spans_of(const Cone& cone, const Line& line) {
  const Vec3 axis = cone.apex - cone.base, from_base = line.origin - cone.base;
  const double inverse = 1 / dot(axis, axis);
  const double height = dot(from_base, axis) * inverse, climb = dot(line.direction, axis) * inverse;
  const Vec3 w = from_base - axis * height, d = line.direction - axis * climb;
  const double slope = cone.apex_radius - cone.base_radius;
  const double r = cone.base_radius + slope * height, dr = slope * climb;
  const double a = dot(d, d) - dr * dr, b = r * dr - dot(w, d), c = dot(w, w) - r * r;
  const Vec3 spread = d * r - w * dr, miss = cross(w, d);
  const double discriminant = dot(spread, spread) - dot(miss, miss);
  if (a > 0 && discriminant <= 0) return {};

  const double q = b + std::copysign(std::sqrt(std::max(discriminant, 0.0)), b);
  Span side{{-no_end}, {no_end}};
  if (a == 0 && q == 0) {
    if (c >= 0) return {};
  } else {
    const double one = q / a, other = q != 0 ? c / q : 0;
    side = {{std::min(one, other)}, {std::max(one, other)}};
    // A line that is steeper than the side stays within it, towards the wide end.
    if (a < 0) side = dr > 0 ? Span{side.out, {no_end}} : Span{{-no_end}, side.in};
  }
  return {common_span(side, slab_span(height, climb, {0, 1}, {1, 2}))};
}

/// Along s, from the closest approach to the centre in units of the outer radius, the quartic has no cubic
/// term. The zeros of each derivative part those of the one before.
Spans spans_of(const Torus& torus, const Line& line) {
  const double size = torus.ring.radius + torus.tube_radius, speed = length(line.direction);
  const Vec3 unit = line.direction / speed;
  const double t_closest = dot(torus.ring.center - line.origin, unit) / speed;
  const Vec3 closest = (line.at(t_closest) - torus.ring.center) / size;
  const double miss = dot(closest, closest);
  if (miss >= 1) return {};
  const double ring = torus.ring.radius / size, tube = torus.tube_radius / size, k = 4 * ring * ring;
  const double height = dot(closest, torus.ring.normal), climb = dot(unit, torus.ring.normal);
  const double g = miss + ring * ring - tube * tube;
  const double p = 2 * g - k * (1 - climb * climb), q = 2 * k * height * climb;

  std::array<double, 6> places{-1.01, 1.01};
  int count = 2;
  if (p < 0) {
    places = {-1.01, -std::sqrt(-p / 6), std::sqrt(-p / 6), 1.01};
    count = 4;
  }
  replace_by_zeros([&](double s) { return (4 * s * s + 2 * p) * s + q; }, places, count);
  // The quartic's factor that is the distance from the circle. It keeps its digits for a thin tube, and has
  // no second surface inside a fat one.
  replace_by_zeros(
      [&](double s) {
        const double above = height + climb * s;
        const double outward = std::sqrt(std::max(miss + s * s - above * above, 0.0)) - ring;
        return outward * outward + above * above - tube * tube;
      },
      places, count);
  Spans spans;
  for (int i = 1; i + 2 < count; i += 2)
    spans[i / 2] = {{t_closest + places[i] * size / speed}, {t_closest + places[i + 1] * size / speed}};
  return spans;
}

Vec3 normal_of(const Sphere& sphere, const Vec3& point, std::uint32_t /*face*/) {
  return point - sphere.center;
}

Vec3 normal_of(const Plane& plane, const Vec3& /*point*/, std::uint32_t /*face*/) { return plane.normal; }

Vec3 normal_of(const Cone& cone, const Vec3& point, std::uint32_t face) {
  Vec3 axis = cone.apex - cone.base;
  if (face != 0) return axis;
  const Vec3 climb = axis / dot(axis, axis), from_base = point - cone.base;
  return normalized(from_base - axis * dot(from_base, climb)) - climb * (cone.apex_radius - cone.base_radius);
}

Vec3 normal_of(const Torus& torus, const Vec3& point, std::uint32_t /*face*/) {
  const Vec3 from_center = point - torus.ring.center;
  const Vec3 spoke = from_center - torus.ring.normal * dot(from_center, torus.ring.normal);
  return from_center - normalized(spoke) * torus.ring.radius;
}

Vec3 normal_of(const Bounds& /*box*/, const Vec3& /*point*/, std::uint32_t face) {
  Vec3 normal;
  normal[face / 2] = 1;
  return normal;
}

}  // namespace glint
