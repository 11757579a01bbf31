#pragma once

#include "shapes/record.hpp"

namespace glint {

struct Disc {
  Vec3 center;
  Vec3 normal{0, 1, 0};  ///< Unit length, to the outer side.
  double radius = 1;

  static constexpr ShapeTraits traits{"disc", "discs"};
  struct Field {
    static constexpr int center = 0, radius = 3, normal = 4;
  };

  Bounds bounds() const {
    const Vec3 n = normal * normal;
    const Vec3 extent =
        Vec3{std::sqrt(n.y() + n.z()), std::sqrt(n.x() + n.z()), std::sqrt(n.x() + n.y())} * radius;
    return {center - extent, center + extent};
  }
  double reach(const Vec3& direction) const {
    return dot(center, direction) + radius * length(cross(normal, direction));
  }
  Disc placed(const Transform& map) const {
    return {map.point(center), normalized(map.vector(normal)), radius * scale_of(map)};
  }

  static std::uint32_t primitive_count() { return 1; }
  Bounds primitive_bounds(const Transform& map, std::uint32_t /*index*/) const {
    return placed(map).bounds();
  }
  void write(const RecordWriter& record, const Transform& map, std::uint32_t /*index*/) const {
    const Disc disc = placed(map);
    record.put(Field::center, disc.center);
    record.put(Field::radius, disc.radius);
    record.put(Field::normal, disc.normal);
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/crossing.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

template <int N, typename Record>
GLINT_INLINE bool cross_shape(ShapeTag<Disc> /*shape*/, const ShapeRay<N>& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  out.normal = vector_at<N>(record, Disc::Field::normal);
  const Vectors<N> to_center = vector_at<N>(record, Disc::Field::center) - ray.origin;
  const Vectors<N> terms = out.normal * to_center;
  out.t = sum(terms) / dot(out.normal, ray.direction);
  const Vectors<N> radial = ray.direction * out.t - to_center;
  const Floats<N> reach =
      record(Disc::Field::radius) + 0x1p-21F * (record(Disc::Field::radius) + sum(abs(to_center)));
  out.mask &= (out.t > ray.t_min) & (out.t <= t_max) & (dot(radial, radial) <= reach * reach);
  out.detail[0] = out.detail[1] = 0.0F;
  out.slack = sum(abs(terms));
  out.t_again = never;
  out.uncounted = first_lanes<N>(0);
  return any(out.mask);
}

/// The disc fills the unit square's circle.
inline Chart chart_of(const Disc& disc, const ChartQuery& at) {
  return plane_chart(at.to_object, disc.center, disc.normal, 2 * disc.radius, at.point, 0.5F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
