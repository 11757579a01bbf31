#pragma once

#include "shapes/record.hpp"

namespace glint {

struct Sphere {
  Vec3 center;
  double radius = 1;

  static constexpr ShapeTraits traits{
      .primitive = "sphere", .primitives = "spheres", .curved = true, .fields = 4};
  struct Field {
    static constexpr int center = 0, radius = 3;
  };

  Bounds bounds() const { return {center - Vec3::all(radius), center + Vec3::all(radius)}; }
  double reach(const Vec3& direction) const { return dot(center, direction) + radius * length(direction); }
  Sphere placed(const Transform& map) const { return {map.point(center), radius * scale_of(map)}; }

  /// Whether, under a map into render space, it is so much larger than its distance that floats would miss
  /// its surface by pixels, as with a planet underfoot.
  bool needs_double(const Transform& map) const {
    const double size = radius * length(map.column(1));
    if (size < 4096) return false;
    const double height = std::abs(length(map.inverse().offset - center) / radius - 1) * size;
    return size >= 4096 * height;
  }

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
#include "shapes/sifting.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// The discriminant comes from the ray's closest approach, which keeps its digits for far spheres (Haines
/// et al., "Precision Improvements for Ray/Sphere Intersection", Ray Tracing Gems, 2019).
template <int N>
struct Chord {
  Floats<N> middle;    ///< The distance of the closest approach.
  Vectors<N> closest;  ///< That point, from the centre.
  Floats<N> discriminant;

  template <typename Record>
  GLINT_INLINE Chord(const ShapeRay<N>& ray, const Record& record) {
    const Vectors<N> to_center = vector_at<N>(record, Sphere::Field::center) - ray.origin;
    middle = dot(to_center, ray.direction) * ray.inverse_square_length;
    closest = ray.direction * middle - to_center;
    discriminant = square(record(Sphere::Field::radius)) - dot(closest, closest);
  }

  GLINT_INLINE Floats<N> half_length(const ShapeRay<N>& ray) const {
    return sqrt(abs(discriminant) * ray.inverse_square_length);
  }
};

template <int N, typename Record>
GLINT_INLINE bool cross_shape(ShapeTag<Sphere> /*shape*/, const ShapeRay<N>& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  using F = Floats<N>;
  const Chord<N> chord(ray, record);
  out.mask &= chord.discriminant >= 0.0F;
  if (none(out.mask)) return false;

  const F radius = record(Sphere::Field::radius);
  const F half_chord = chord.half_length(ray);
  const F near = chord.middle - half_chord;
  const F far = chord.middle + half_chord;
  if (!choose_root(near, near > ray.t_min, far, far > ray.t_min, t_max, out)) return false;
  out.detail[0] = 1.0F / radius;
  out.normal =
      (chord.closest + ray.direction * select(near > ray.t_min, -half_chord, half_chord)) * out.detail[0];
  out.slack = radius;
  return true;
}

/// Whether cross_shape may succeed, found without a branch.
template <int N, typename Record>
GLINT_INLINE Masks<N> may_cross(ShapeTag<Sphere> /*shape*/, const ShapeRay<N>& ray, const Record& record) {
  const Chord<N> chord(ray, record);
  return (chord.discriminant >= 0.0F) & (chord.middle + chord.half_length(ray) > ray.t_min);
}

GLINT_INLINE void sift(ShapeTag<Sphere> /*shape*/, const BeamSection& beams,
                       const OneRecord<register_lanes>& record, Sifted& out) {
  const BeamVec moment = beams.moment(vector_at<register_lanes>(record, Sphere::Field::center));
  out.near = except(out.near, rough_dot(moment, moment) > square(rough_mul_add(record(Sphere::Field::radius),
                                                                               beams.longest, beams.doubt)));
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
