#pragma once

#include "shapes/disc.hpp"

namespace glint {

/// An open cone, or a cylinder if the radii are equal. Caps are discs of their own.
struct Cone {
  Vec3 base;
  Vec3 apex{0, 1, 0};
  double base_radius = 1;
  double apex_radius = 1;

  static constexpr ShapeTraits traits{
      .primitive = "cone", .primitives = "cones", .curved = true, .cost = 0.6F, .fields = 10};
  struct Field {
    static constexpr int base = 0, radius = 3, length = 4, axis = 5;
    static constexpr int slope = 8;   // The radius grows by this much a unit of length.
    static constexpr int widest = 9;  // The greater radius.
  };

  std::array<Disc, 2> rims() const {
    const Vec3 axis = normalized(apex - base);
    return {{{base, axis, base_radius}, {apex, axis, apex_radius}}};
  }
  Bounds bounds() const {
    const auto [first, second] = rims();
    Bounds both = first.bounds();
    both.include(second.bounds());
    return both;
  }
  double reach(const Vec3& direction) const {
    const auto [first, second] = rims();
    return std::max(first.reach(direction), second.reach(direction));
  }
  Cone placed(const Transform& map) const {
    return {map.point(base), map.point(apex), base_radius * scale_of(map), apex_radius * scale_of(map)};
  }

  static std::uint32_t primitive_count() { return 1; }
  Bounds primitive_bounds(const Transform& map, std::uint32_t /*index*/) const {
    return placed(map).bounds();
  }
  void write(const RecordWriter& record, const Transform& map, std::uint32_t /*index*/) const {
    const Cone cone = placed(map);
    const double height = length(cone.apex - cone.base);
    record.put(Field::base, cone.base);
    record.put(Field::radius, cone.base_radius);
    record.put(Field::slope,
               std::clamp((cone.apex_radius - cone.base_radius) / std::max(height, 1e-100), -1e15, 1e15));
    record.put(Field::length, height);
    record.put(Field::widest, std::max(cone.base_radius, cone.apex_radius));
    record.put(Field::axis, normalized(cone.apex - cone.base));
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/sifting.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// How close a ray comes to a cone's axis.
template <int N>
struct AxisApproach {
  Vectors<N> axis, from_base;
  Floats<N> speed;  ///< The square of that across the axis.
  Floats<N> miss;   ///< `speed` times the square of the least distance.
  Masks<N> close;   ///< Within the greater radius.

  template <typename Record>
  GLINT_INLINE AxisApproach(const ShapeRay<N>& ray, const Record& record)
      : axis(vector_at<N>(record, Cone::Field::axis)),
        from_base(ray.origin - vector_at<N>(record, Cone::Field::base)) {
    const Vectors<N> across = cross(ray.direction, axis);
    miss = square(dot(from_base, across));
    speed = dot(across, across);
    close = miss <= square(record(Cone::Field::widest)) * speed;
  }
};

/// Solves |w + t d|^2 = (r + t dr)^2 in the plane square to the axis. Lagrange's identity gives the
/// discriminant as |r d - dr w|^2 - |w x d|^2, which keeps its digits for thin and far cones.
template <int N, typename Record>
GLINT_INLINE bool cross_shape(ShapeTag<Cone> /*shape*/, const ShapeRay<N>& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  using F = Floats<N>;
  const AxisApproach<N> approach(ray, record);
  const auto& [axis, from_base, speed, miss, close] = approach;
  out.mask &= close;
  if (none(out.mask)) return false;

  const F slope = record(Cone::Field::slope);
  const F height = dot(from_base, axis);
  const F climb = dot(ray.direction, axis);
  const Vectors<N> w = from_base - axis * height;
  const Vectors<N> d = ray.direction - axis * climb;
  const F r = record(Cone::Field::radius) + slope * height;
  const F dr = slope * climb;
  const Vectors<N> spread = d * r - w * dr;
  const F discriminant = dot(spread, spread) - miss;
  out.mask &= discriminant >= 0.0F;
  const F b = r * dr - dot(w, d);
  const F q = b + copy_sign(sqrt(abs(discriminant)), b);
  const F root1 = q / (speed - dr * dr);
  const F root2 = (dot(w, w) - r * r) / q;
  const F near = min(root1, root2);
  const F far = max(root1, root2);
  // A rim reaches a little beyond its place, so that no crack opens between it and a cap.
  const F half_length = 0.5F * record(Cone::Field::length);
  const F reach = half_length + 0x1p-21F * (abs(height) + half_length);
  const Masks<N> near_valid = (near > ray.t_min) & (abs(height + near * climb - half_length) <= reach);
  const Masks<N> far_valid = (far > ray.t_min) & (abs(height + far * climb - half_length) <= reach);
  if (!choose_root(near, near_valid, far, far_valid, t_max, out)) return false;
  out.detail[0] = 1.0F / record(Cone::Field::widest);
  out.normal = (w + d * out.t - axis * (slope * max(r + dr * out.t, 0x1p-24F * half_length))) * out.detail[0];
  out.slack = record(Cone::Field::length) + record(Cone::Field::widest);
  return true;
}

template <int N, typename Record>
GLINT_INLINE Masks<N> may_cross(ShapeTag<Cone> /*shape*/, const ShapeRay<N>& ray, const Record& record) {
  return AxisApproach<N>(ray, record).close;
}

GLINT_INLINE void sift(ShapeTag<Cone> /*shape*/, const BeamSection& beams,
                       const OneRecord<register_lanes>& record, Sifted& out) {
  const Register miss = rough_dot(beams.moment(vector_at<register_lanes>(record, Cone::Field::base)),
                                  vector_at<register_lanes>(record, Cone::Field::axis));
  out.near =
      except(out.near, abs(miss) > rough_mul_add(record(Cone::Field::widest), beams.longest, beams.doubt));
}

/// u runs round the axis, and v along it.
inline Chart chart_of(const Cone& cone, const ChartQuery& at) {
  const double height = length(cone.apex - cone.base);
  const Vec3 y = (cone.apex - cone.base) / height;
  const Vec3 x = perpendicular(y);
  return round_chart(to_frame(at.to_object, cone.base, x / height, y / height, cross(x, y) / height),
                     at.point, false);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
