#pragma once

#include <limits>

#include "shapes/record.hpp"

namespace glint {

/// It has no bounds, so it stays outside the tree.
struct Plane {
  Vec3 point;
  Vec3 normal{0, 1, 0};  ///< Unit length, to the outer side.

  static constexpr ShapeTraits traits{
      .primitive = "plane", .primitives = "planes", .takes_any_transform = true, .in_tree = false};
  /// The points p with dot(normal, p) = height.
  struct Field {
    static constexpr int normal = 0, height = 3;
  };

  static Bounds bounds() { return {}; }
  static double reach(const Vec3& /*direction*/) { return -std::numeric_limits<double>::infinity(); }
  Plane placed(const Transform& map) const {
    return {map.point(point), normalized(map.for_normals().vector(normal))};
  }

  static std::uint32_t primitive_count() { return 1; }
  static Bounds primitive_bounds(const Transform& /*map*/, std::uint32_t /*index*/) { return {}; }
  void write(const RecordWriter& record, const Transform& map, std::uint32_t /*index*/) const {
    const Plane plane = placed(map);
    record.put(Field::normal, plane.normal);
    record.put(Field::height, dot(plane.normal, plane.point));
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/crossing.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// `Ray` needs only an origin, a direction and a t_min.
template <int N, typename Ray, typename Record>
GLINT_INLINE bool cross_shape(ShapeTag<Plane> /*shape*/, const Ray& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  out.normal = vector_at<N>(record, Plane::Field::normal);
  out.t = (record(Plane::Field::height) - dot(out.normal, ray.origin)) / dot(out.normal, ray.direction);
  out.mask &= (out.t > ray.t_min) & (out.t <= t_max);
  out.detail[0] = out.detail[1] = out.slack = 0.0F;
  out.t_again = never;
  out.uncounted = first_lanes<N>(0);
  return any(out.mask);
}

/// u and v are lengths from `point`.
inline Chart chart_of(const Plane& plane, const ChartQuery& at) {
  return plane_chart(at.to_object, plane.point, plane.normal, 1, at.point, 0);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
