#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE void gather_vertices(const Geometry& geometry, const Hits& hits, Mask left, Surface& surface) {
  VertexData& data = surface.vertices;
  data.smooth = data.gouraud = no_lanes();
  data.color = one();
  for (int k = 0; k < 3; ++k) data.points[k] = data.normals[k] = zero();
  while (any(left)) {
    const HitGroup group = take_hit_group(geometry, hits, left);
    if (const auto* cloud = std::get_if<PointCloud>(&group.placement->shape)) {
      data.color = select(group.lanes, Rgb(cloud->color(group.primitive)), data.color);
      const Float height = cloud->clearance(group.placement->to_render, group.primitive);
      surface.above = select(group.lanes, surface.above + surface.facing * height, surface.above);
      continue;
    }
    const MeshShape& shape = *group.placement->mesh();
    const Mesh& mesh = *shape.mesh;
    const Triangle& corners = mesh.triangles[group.primitive];
    if (shape.shading != MeshShading::flat && !mesh.normals.empty()) {
      data.smooth |= group.lanes;
      if (shape.shading == MeshShading::gouraud) data.gouraud |= group.lanes;
      for (int k = 0; k < 3; ++k) {
        data.points[k] = select(
            group.lanes, LaneVec(group.placement->to_render.point(mesh.positions[corners[k]]).as<float>()),
            data.points[k]);
        data.normals[k] =
            select(group.lanes, LaneVec(group.placement->normal_map.vector(mesh.normals[corners[k]])),
                   data.normals[k]);
      }
    }
    if (shape.own_materials && !mesh.colors.empty()) {
      const Rgb colors[3] = {mesh.colors[corners[0]], mesh.colors[corners[1]], mesh.colors[corners[2]]};
      data.color = select(group.lanes, max(interpolated(colors, hits.detail), zero()), data.color);
    }
  }
}

}  // namespace

void add_vertex_data(const SceneTables& tables, const Rays& rays, const Hits& hits, Surface& surface) {
  VertexData& data = surface.vertices;
  gather_vertices(*tables.geometry, hits, surface.active & has_any(hits.material, material_flag::vertex_data),
                  surface);

  // The normals may point against the winding, and the ray may come from either side.
  const Float side = select(dot(interpolated(data.normals, hits.detail), surface.facing) < 0.0F, -1.0F, 1.0F);
  const LaneVec point = interpolated(data.points, hits.detail);
  LaneVec lifts[3];
  for (int k = 0; k < 3; ++k) {
    const Float size = length(data.normals[k]);
    data.normals[k] = select(size > 0.0F, data.normals[k] * (side / size), surface.facing);
    lifts[k] = data.normals[k] * max(dot(data.points[k] - point, data.normals[k]), 0.0F);
  }
  const LaneVec lift = interpolated(lifts, hits.detail);
  data.lift = only(dot(lift, surface.facing) > 0.0F, lift);
  surface.normal = select(
      data.smooth, turned_to_viewer(normalized(interpolated(data.normals, hits.detail)), rays.direction),
      surface.normal);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
