#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Texture coordinates, and their gradients in render space.
struct Chart {
  Point2 at;
  Vec of_u, of_v;
};

/// From render space to a frame that has its origin and the given axes in the object's space.
Transform to_frame(const Transform& to_object, Vec3 origin, Vec3 x, Vec3 y, Vec3 z) {
  return Transform::from_rows(x, y, z) * Transform::translation(-origin) * to_object;
}

/// u and v are the frame's x and y, plus `middle`.
Chart flat_chart(const Transform& frame, const Vec& point, float middle) {
  const FloatTransform map(frame);
  const Vec local = transform_point(map, point);
  return {{local.x + middle, local.y + middle}, map.rows[0], map.rows[1]};
}

/// u is the longitude about the frame's y axis, and v the latitude or else y itself.
Chart round_chart(const Transform& frame, const Vec& point, bool latitude) {
  const FloatTransform map(frame);
  const Frame rows{map.rows[0], map.rows[1], map.rows[2]};
  const Vec local = transform_point(map, point);
  const Point2 globe = globe_coordinates(local);
  Vec of_u, of_v;
  globe_gradients(local, of_u, of_v);
  return {
      {globe.u, latitude ? globe.v : local.y}, rows.to_world(of_u), latitude ? rows.to_world(of_v) : rows.y};
}

Chart triangle_chart(const HitGroup& group, const Hits& hits) {
  const Mesh& mesh = *group.placement->mesh()->mesh;
  const Triangle& corners = mesh.triangles[group.triangle];
  const Vec3 first_edge =
      group.placement->to_render.vector(mesh.positions[corners[1]] - mesh.positions[corners[0]]);
  const Vec3 second_edge =
      group.placement->to_render.vector(mesh.positions[corners[2]] - mesh.positions[corners[0]]);
  const Vec3 area = cross(first_edge, second_edge);
  const Vec3f of_first = (cross(second_edge, area) / dot(area, area)).as<float>();
  const Vec3f of_second = (cross(area, first_edge) / dot(area, area)).as<float>();
  const Vec2f a = mesh.uvs[corners[0]], b = mesh.uvs[corners[1]], c = mesh.uvs[corners[2]];
  const Float u[3] = {a.x, b.x, c.x};
  const Float v[3] = {a.y, b.y, c.y};
  return {{interpolated(u, hits), interpolated(v, hits)},
          of_first * (b.x - a.x) + of_second * (c.x - a.x),
          of_first * (b.y - a.y) + of_second * (c.y - a.y)};
}

Chart plane_chart(const Transform& to_object, Vec3 origin, Vec3 normal, double size, const Vec& point,
                  float middle) {
  const Vec3 tangent = perpendicular(normal);
  return flat_chart(to_frame(to_object, origin, tangent / size, cross(normal, tangent) / size, normal), point,
                    middle);
}

/// A mesh without coordinates is mapped like a globe if it is smooth, else like planes through its faces.
Chart mesh_chart(const HitGroup& group, const Transform& to_object, const Hits& hits, const Vec& point) {
  const MeshShape& shape = *group.placement->mesh();
  const Mesh& mesh = *shape.mesh;
  if (!mesh.uvs.empty()) return triangle_chart(group, hits);
  if (shape.shading != MeshShading::flat && !mesh.normals.empty()) {
    return round_chart(Transform::translation(-to_object.point(group.placement->bounds.center())) * to_object,
                       point, true);
  }
  const Triangle& corners = mesh.triangles[group.triangle];
  const Vec3 a = mesh.positions[corners[0]];
  return plane_chart(to_object, {},
                     normalized(cross(mesh.positions[corners[1]] - a, mesh.positions[corners[2]] - a)), 1,
                     point, 0);
}

Chart chart_of(const HitGroup& group, const Transform& to_object, const Hits& hits, const Vec& point) {
  const Shape& shape = group.placement->shape;
  if (const auto* sphere = std::get_if<Sphere>(&shape)) {
    return round_chart(Transform::scaling(Vec3::all(1 / sphere->radius)) *
                           Transform::translation(-sphere->center) * to_object,
                       point, true);
  }
  if (const auto* plane = std::get_if<Plane>(&shape))
    return plane_chart(to_object, plane->point, plane->normal, 1, point, 0);
  if (const auto* disc = std::get_if<Disc>(&shape))
    return plane_chart(to_object, disc->center, disc->normal, 2 * disc->radius, point, 0.5F);
  if (const auto* cone = std::get_if<Cone>(&shape)) {
    const double height = length(cone->apex - cone->base);
    const Vec3 y = (cone->apex - cone->base) / height;
    const Vec3 x = perpendicular(y);
    return round_chart(to_frame(to_object, cone->base, x / height, y / height, cross(x, y) / height), point,
                       false);
  }
  return mesh_chart(group, to_object, hits, point);
}

}  // namespace

void add_coordinates(const Stage& stage, const Rays& rays, const Hits& hits, Float width, Mask wanted,
                     Surface& surface) {
  Coordinates& out = surface.coordinates;
  const Vec sideways = cross(surface.facing, rays.direction);
  out.axes[1] =
      select(dot(sideways, sideways) > 1e-6F, normalized(sideways), Frame::around(surface.facing).x);
  out.axes[0] = cross(out.axes[1], surface.facing);
  out.u_gradient = out.v_gradient = out.rates[0].position = out.rates[1].position = zero();
  out.scale = 1.0F;
  TexturePoint& center = out.footprint.center;
  center = {zero(), 0.0F, 0.0F};
  while (any(wanted)) {
    const HitGroup group = take_hit_group(*stage.geometry, hits, wanted);
    const Transform to_object = group.placement->to_render.inverse();
    const FloatTransform rounded(to_object);
    const Chart chart = chart_of(group, to_object, hits, surface.point);
    center.position = select(group.lanes, transform_point(rounded, surface.point), center.position);
    center.u = select(group.lanes, chart.at.u, center.u);
    center.v = select(group.lanes, chart.at.v, center.v);
    out.u_gradient = select(group.lanes, chart.of_u, out.u_gradient);
    out.v_gradient = select(group.lanes, chart.of_v, out.v_gradient);
    for (int k = 0; k < 2; ++k)
      out.rates[k].position =
          select(group.lanes, transform_vector(rounded, out.axes[k]), out.rates[k].position);
    out.scale =
        select(group.lanes, 1.0F / max(length(transform_vector(rounded, surface.facing)), tiny), out.scale);
  }
  // A ray's round cone cuts an ellipse from a slanted surface (Akenine-Moller et al., "Improved Shader and
  // Texture Level of Detail Using Ray Cones", 2021).
  out.step = width;
  const Float widths[2] = {width / max(abs(dot(surface.facing, rays.direction)), 1e-4F), width};
  for (int k = 0; k < 2; ++k) {
    out.rates[k].u = dot(out.u_gradient, out.axes[k]);
    out.rates[k].v = dot(out.v_gradient, out.axes[k]);
    out.footprint.axes[k] = out.rates[k] * widths[k];
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
