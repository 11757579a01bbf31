#include "bvh/ray_times.hpp"
#include "shading/surface.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

HWY_NOINLINE void gather_strand(const Geometry& geometry, const Curves& curves, const HitGroup& group,
                                const Hits& hits, VertexData& data) {
  if (none(data.strand)) data.core = data.tangent = zero();
  data.strand |= group.mask();
  const Strands& strands = *curves.strands;
  const Strands::Piece piece = strands.piece(group.primitive);
  const SweptBall sweep = strands.sweep(piece);
  const Glide* glide = glide_of(geometry, group.object);
  Transform to_render = group.placement->to_render();
  for (const int lane : EachLane(group.lane_bits)) {
    if (glide != nullptr) to_render = glide->to_render_at(glide_shares(geometry)[lane]);
    const float s = hits.detail[1][lane];
    data.core.set(lane, to_render.point(strands.position(sweep.at(s))).as<float>());
    // A Bezier curve may have no speed at its ends, and a strand no length.
    const Vec3 way = center_of(sweep.slope(std::clamp(s, 1e-4F, 1 - 1e-4F))).as<double>();
    data.tangent.set(lane, normalized(to_render.vector(way == Vec3{} ? Vec3{0, 1, 0} : way)).as<float>());
    if (curves.own_colors && !strands.colors.empty()) data.color.set(lane, strands.color(piece, s));
  }
}

GLINT_INLINE void gather_vertices(const Geometry& geometry, const Hits& hits, Mask active, Surface& surface) {
  VertexData& data = surface.vertices;

  data.color = one();
  data.strand = data.fibre = no_lanes();
  for (int k = 0; k < 3; ++k) data.points[k] = data.normals[k] = zero();
  const HitGroups groups(geometry, hits, active);
  groups.fetch_corners(&Mesh::normals);
  std::uint32_t smooth = 0, gouraud = 0;
  for (const HitGroup& group : groups) {
    if (const auto* cloud = std::get_if<PointCloud>(&group.placement->shape)) {
      data.color = select(group.mask(), Rgb(cloud->color(group.primitive)), data.color);
      const Float height = cloud->clearance(group.placement->to_render(), group.primitive);
      surface.above = select(group.mask(), surface.above + surface.facing * height, surface.above);
      continue;
    }
    if (const auto* curves = std::get_if<Curves>(&group.placement->shape)) {
      gather_strand(geometry, *curves, group, hits, data);
      continue;
    }
    const MeshShape& shape = *group.placement->mesh();
    const Mesh& mesh = *shape.mesh;
    const Triangle& corners = mesh.triangles[group.primitive];
    if (shape.shading != MeshShading::flat && !mesh.normals.empty()) {
      smooth |= group.lane_bits;
      if (shape.shading == MeshShading::gouraud) gouraud |= group.lane_bits;
      Vec3f points[3], normals[3];
#pragma GCC unroll 3
      for (int k = 0; k < 3; ++k) {
        points[k] = group.placement->to_render().point(mesh.positions[corners[k]]).as<float>();
        normals[k] = group.placement->normal_map().vector(mesh.normals[corners[k]]);
      }
      group.fill(groups.scattered(), [&](const auto& put) GLINT_LAMBDA {
#pragma GCC unroll 3
        for (int k = 0; k < 3; ++k) {
          put(data.points[k], points[k]);
          put(data.normals[k], normals[k]);
        }
      });
    }
    if (shape.own_materials && !mesh.colors.empty()) {
      const Rgb colors[3] = {mesh.colors[corners[0]], mesh.colors[corners[1]], mesh.colors[corners[2]]};
      data.color = select(group.mask(), max(interpolated(colors, hits.detail), zero()), data.color);
    }
  }
  data.smooth = mask_of(smooth);
  data.gouraud = mask_of(gouraud);
}

}  // namespace

Rgb look_up_attribute(const std::string& name, const Geometry& geometry, const Hits& hits, Mask active) {
  Rgb value = zero();
  for (const HitGroup& group : HitGroups(geometry, hits, active)) {
    const MeshShape* shape = group.placement->mesh();
    if (shape == nullptr) continue;
    const Mesh& mesh = *shape->mesh;
    const auto found = std::ranges::find(mesh.attributes, name, &MeshAttribute::name);
    const bool named = found != mesh.attributes.end();
    if (!named && (!name.empty() || mesh.colors.empty())) continue;
    const std::vector<Color>& values = named ? found->values : mesh.colors;
    Triangle places = mesh.triangles[group.primitive];
    if (named && found->per_face) places.fill(group.primitive);
    const Rgb corners[3] = {values[places[0]], values[places[1]], values[places[2]]};
    value = select(group.mask(), interpolated(corners, hits.detail), value);
  }
  return value;
}

LaneVec Surface::beside_fibre(const LaneVec& direction) const {
  const LaneVec outward = normalized(direction - vertices.tangent * dot(direction, vertices.tangent));
  return vertices.core + outward * (length(point - vertices.core) + 2.0F * margin);
}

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
  // The corners of what glides are those of half-way.
  if (tables.geometry->glides) {
    for (LaneVec& corner : data.points) corner += surface.point - point;
  }
  surface.normal = select(
      data.smooth, turned_to_viewer(normalized(interpolated(data.normals, hits.detail)), rays.direction),
      surface.normal);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
