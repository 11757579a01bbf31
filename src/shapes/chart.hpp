#pragma once

#include "shapes/record.hpp"
#include "simd/lane_math.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// Texture coordinates, and their gradients in render space.
struct Chart {
  Point2 at;
  LaneVec of_u, of_v;
};

/// Hits on one primitive, whose texture coordinates are wanted.
struct ChartQuery {
  const Transform& to_render;
  const Transform& to_object;
  const Bounds& bounds;      ///< In render space. Only for a mesh.
  std::uint32_t primitive;   ///< Within its shape.
  const LaneVec& point;      ///< In render space.
  const Float (&detail)[2];  ///< As in Crossing.
};

/// From render space to a frame that has its origin and the given axes in the object's space.
inline Transform to_frame(const Transform& to_object, Vec3 origin, Vec3 x, Vec3 y, Vec3 z) {
  return Transform::from_rows(x, y, z) * Transform::translation(-origin) * to_object;
}

/// u and v are the frame's x and y, plus `middle`.
inline Chart flat_chart(const Transform& frame, const LaneVec& point, float middle) {
  const FloatTransform map(frame);
  const LaneVec local = transform_point(map, point);
  return {{local.x + middle, local.y + middle}, map.rows[0], map.rows[1]};
}

/// u is the longitude about the frame's y axis, and v the latitude or else y itself.
inline Chart round_chart(const Transform& frame, const LaneVec& point, bool latitude) {
  const FloatTransform map(frame);
  const Frame rows{map.rows[0], map.rows[1], map.rows[2]};
  const LaneVec local = transform_point(map, point);
  const Point2 globe = globe_coordinates(local);
  LaneVec of_u, of_v;
  globe_gradients(local, of_u, of_v);
  return {
      {globe.u, latitude ? globe.v : local.y}, rows.to_world(of_u), latitude ? rows.to_world(of_v) : rows.y};
}

inline Chart plane_chart(const Transform& to_object, Vec3 origin, Vec3 normal, double size,
                         const LaneVec& point, float middle) {
  const Vec3 tangent = perpendicular(normal);
  return flat_chart(to_frame(to_object, origin, tangent / size, cross(normal, tangent) / size, normal), point,
                    middle);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
