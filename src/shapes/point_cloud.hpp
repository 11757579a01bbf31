#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "shapes/record.hpp"

namespace glint {

/// A point with a size: a small disc, or a ball if its normal is zero.
struct Splat {
  Vec3f center;
  float radius = 0;
  Vec3f normal;
};

struct Splats {
  /// Surveys have large coordinates, so the list is relative to `origin`, in multiples of `unit`.
  Vec3 origin;
  double unit = 1;
  std::vector<Splat> list;
  std::vector<Color> colors;  ///< Empty, or one a splat.
  Bounds centers;
  Bounds bounds;  ///< Of the balls round all of them.

  Vec3 center(const Splat& splat) const { return origin + splat.center.as<double>() * unit; }
};

/// Overlapping splats that stand for one surface. They have no inside: rays only meet them from without.
struct PointCloud {
  std::shared_ptr<const Splats> splats;
  bool own_colors = true;

  static constexpr ShapeTraits traits{"point", "points"};
  struct Field {
    static constexpr int center = 0, radius = 3, normal = 4, bulge = 7;
  };
  /// A disc swells towards the ray by this share of a ball's depth. So where discs overlap, the one with the
  /// nearest centre shows, and colours stay in place.
  static constexpr double disc_bulge = 0.25;

  Color color(std::uint32_t index) const {
    return own_colors && !splats->colors.empty() ? splats->colors[index] : Color::all(1);
  }
  /// How far above a splat rays set out, so as to clear the rims of its neighbours.
  float clearance(const Transform& map, std::uint32_t index) const {
    return static_cast<float>(0.4 * splats->list[index].radius * splats->unit * scale_of(map));
  }

  Bounds bounds() const { return splats->bounds; }
  double reach(const Vec3& direction) const {
    const double size = length(direction);
    double farthest = -std::numeric_limits<double>::infinity();
    for (const Splat& splat : splats->list)
      farthest = std::max(farthest, dot(splat.center.as<double>(), direction) + splat.radius * size);
    return dot(splats->origin, direction) + farthest * splats->unit;
  }

  std::uint32_t primitive_count() const { return static_cast<std::uint32_t>(splats->list.size()); }
  Bounds primitive_bounds(const Transform& map, std::uint32_t index) const {
    const Splat& splat = splats->list[index];
    const Vec3 normal = normalized(map.vector(splat.normal.as<double>()));
    const auto extent = [](double n) {
      return std::min(std::sqrt(std::max(1 - n * n, 0.0)) + disc_bulge, 1.0);
    };
    const Vec3 half = Vec3{extent(normal.x()), extent(normal.y()), extent(normal.z())} *
                      (splat.radius * splats->unit * scale_of(map));
    const Vec3 center = map.point(splats->center(splat));
    return {center - half, center + half};
  }
  void write(const RecordWriter& record, const Transform& map, std::uint32_t index) const {
    const Splat& splat = splats->list[index];
    record.put(Field::center, map.point(splats->center(splat)));
    record.put(Field::radius, splat.radius * splats->unit * scale_of(map));
    record.put(Field::normal, normalized(map.vector(splat.normal.as<double>())));
    record.put(Field::bulge, splat.normal == Vec3f{} ? 1 : disc_bulge);
  }
};

}  // namespace glint

#ifdef GLINT_KERNEL
#include "shapes/chart.hpp"
#include "shapes/crossing.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// A ball is a disc that faces the ray and swells fully.
template <int N, typename Record>
GLINT_INLINE bool cross_shape(ShapeTag<PointCloud> /*shape*/, const ShapeRay<N>& ray, const Record& record,
                              Floats<N> t_max, Crossing<N>& out) {
  using F = Floats<N>;
  using Field = PointCloud::Field;
  const F radius = record(Field::radius), bulge = record(Field::bulge);
  const Masks<N> is_ball = bulge >= 1.0F;
  const Vectors<N> normal = select(is_ball, ray.direction, vector_at<N>(record, Field::normal));
  const Vectors<N> to_center = vector_at<N>(record, Field::center) - ray.origin;
  const F slope = dot(normal, ray.direction);
  const F t_plane = dot(normal, to_center) / slope;
  const Vectors<N> radial = ray.direction * t_plane - to_center;
  const F room = radius * radius - dot(radial, radial);
  out.mask &= room >= 0.0F;
  if (none(out.mask)) return false;

  const F swell = bulge * sqrt(abs(room) * ray.inverse_square_length);
  out.t = t_plane - swell;
  out.mask &= (out.t > ray.t_min) & (out.t <= t_max);
  out.normal = select(is_ball, (radial - ray.direction * swell) * (1.0F / radius),
                      normal * select(slope > 0.0F, F(-1.0F), F(1.0F)));
  out.detail[0] = out.detail[1] = 0.0F;
  out.slack = radius;
  out.t_again = never;
  out.uncounted = first_lanes<N>(0);
  return any(out.mask);
}

/// A map, laid on the cloud's x and y.
inline Chart chart_of(const PointCloud& cloud, const ChartQuery& at) {
  const Bounds& bounds = cloud.splats->bounds;
  return plane_chart(at.to_object, bounds.low, {0, 0, 1}, max_component(bounds.size()), at.point, 0);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
