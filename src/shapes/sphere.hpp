#pragma once

#include "shapes/record.hpp"

namespace glint {

struct Sphere {
  Vec3 center;
  double radius = 1;

  static constexpr ShapeTraits traits{"sphere", "spheres", /*curved=*/true};
  struct Field {
    static constexpr int center = 0, radius = 3;
  };

  Bounds bounds() const { return {center - Vec3::all(radius), center + Vec3::all(radius)}; }
  double reach(const Vec3& direction) const { return dot(center, direction) + radius * length(direction); }
  Sphere placed(const Transform& map) const { return {map.point(center), radius * scale_of(map)}; }

  static std::uint32_t primitive_count() { return 1; }
  Bounds primitive_bounds(const Transform& map, std::uint32_t /*index*/) const {
    return placed(map).bounds();
  }
  void write(const RecordWriter& record, const Transform& map, std::uint32_t /*index*/) const {
    const Sphere sphere = placed(map);
    record.put(Field::center, sphere.center);
    record.put(Field::radius, sphere.radius);
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/crossing.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The discriminant comes from the ray's closest approach, which keeps its digits for far spheres (Haines
/// et al., "Precision Improvements for Ray/Sphere Intersection", Ray Tracing Gems, 2019).
template <int N, typename Record>
GLINT_INLINE bool cross_shape(ShapeTag<Sphere> /*shape*/, const ShapeRay<N>& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  using F = Floats<N>;
  const Vectors<N> to_center = vector_at<N>(record, Sphere::Field::center) - ray.origin;
  const F radius = record(Sphere::Field::radius);
  const F t_closest = dot(to_center, ray.direction) * ray.inverse_square_length;
  const Vectors<N> closest = ray.direction * t_closest - to_center;
  const F discriminant = radius * radius - dot(closest, closest);
  out.mask &= discriminant >= 0.0F;
  if (none(out.mask)) return false;

  const F half_chord = sqrt(abs(discriminant) * ray.inverse_square_length);
  const F near = t_closest - half_chord;
  const F far = t_closest + half_chord;
  if (!choose_root(near, near > ray.t_min, far, far > ray.t_min, t_max, out)) return false;
  out.detail[0] = 1.0F / radius;
  out.normal = (closest + ray.direction * select(near > ray.t_min, -half_chord, half_chord)) * out.detail[0];
  out.slack = radius;
  return true;
}

/// A globe about the y axis.
inline Chart chart_of(const Sphere& sphere, const ChartQuery& at) {
  return round_chart(Transform::scaling(Vec3::all(1 / sphere.radius)) *
                         Transform::translation(-sphere.center) * at.to_object,
                     at.point, true);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
