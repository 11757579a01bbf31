#include "shading/surface.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

HWY_NOINLINE void gather_tangents(const HitGroup& group, const Mesh& mesh, const Hits& hits,
                                  Coordinates& out) {
  const Transform& to_render = group.placement->to_render;
  const Triangle& corners = mesh.triangles[group.primitive];
  LaneVec tangents[3];
  for (int k = 0; k < 3; ++k)
    tangents[k] = normalized(to_render.vector(mesh.tangents[corners[k]].direction.as<double>())).as<float>();
  const float handedness =
      mesh.tangents[corners[0]].handedness * (to_render.determinant() < 0 ? -1.0F : 1.0F);
  if (none(out.has_tangent)) {
    out.tangent = zero();
    out.handedness = 1.0F;
  }
  out.has_tangent |= group.lanes;
  out.tangent = select(group.lanes, interpolated(tangents, hits.detail), out.tangent);
  out.handedness = select(group.lanes, handedness, out.handedness);
}

}  // namespace

void find_coordinates(const SceneTables& tables, const Rays& rays, const Hits& hits, const Surface& surface,
                      Float width, Mask wanted, int uv_set, Coordinates& out) {
  out.has_tangent = no_lanes();
  const LaneVec sideways = cross(surface.facing, rays.direction);
  out.axes[1] =
      select(dot(sideways, sideways) > 1e-6F, normalized(sideways), Frame::around(surface.facing).x);
  out.axes[0] = cross(out.axes[1], surface.facing);
  out.u_gradient = out.v_gradient = out.rates[0].position = out.rates[1].position = zero();
  out.scale = 1.0F;
  TexturePoint& center = out.footprint.center;
  center = {zero(), 0.0F, 0.0F};
  while (any(wanted)) {
    const HitGroup group = take_hit_group(*tables.geometry, hits, wanted);
    const Transform to_object = group.placement->to_render.inverse();
    const FloatTransform rounded(to_object);
    const ChartQuery query{group.placement->to_render,
                           to_object,
                           group.placement->bounds,
                           group.primitive,
                           surface.point,
                           hits.detail,
                           uv_set};
    const Chart chart = with_kind(group.placement->shape,
                                  [&](const auto& shape) GLINT_LAMBDA { return chart_of(shape, query); });
    if (const MeshShape* shape = group.placement->mesh();
        shape != nullptr && shape->own_materials && !shape->mesh->tangents.empty())
      gather_tangents(group, *shape->mesh, hits, out);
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
