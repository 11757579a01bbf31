#include "bvh/ray_times.hpp"
#include "shading/surface.hpp"
#include "simd/closed_set.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

HWY_NOINLINE void gather_tangents(const HitGroup& group, const Mesh& mesh, const Hits& hits,
                                  Coordinates& out) {
  const Transform& to_render = group.placement->to_render();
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
  out.has_tangent |= group.mask();
  out.tangent = select(group.mask(), interpolated(tangents, hits.detail), out.tangent);
  out.handedness = select(group.mask(), handedness, out.handedness);
}

/// Moves the points on gliding objects to where their placements have them.
HWY_NOINLINE void undo_glides(const Geometry& geometry, const HitGroups& groups, LaneVec& point) {
  const Float shares = glide_shares(geometry);
  for (const HitGroup& group : groups) {
    const Glide* glide = glide_of(geometry, group.object);
    if (glide == nullptr) continue;
    for (const int lane : EachLane(group.lane_bits)) {
      const Vec3 now = point[lane].as<double>();
      point.set(lane,
                glide->half_way_place(*group.placement, group.primitive, shares[lane], now).as<float>());
    }
  }
}

/// Fills in the texture coordinates and their gradients.
GLINT_INLINE void gather_charts(const HitGroups& groups, const Hits& hits, const LaneVec& point, int uv_set,
                                Coordinates& out) {
  Float u[3] = {0.0F, 0.0F, 0.0F}, v[3] = {0.0F, 0.0F, 0.0F};
  TexturePoint& center = out.footprint.center;
  std::uint32_t from_corners = 0;
  groups.fetch_corners(&Mesh::uvs);
  for (const HitGroup& group : groups) {
    const Placement& placement = *group.placement;
    const MeshShape* mesh = placement.mesh();
    if (mesh != nullptr && mesh->own_materials && !mesh->mesh->tangents.empty())
      gather_tangents(group, *mesh->mesh, hits, out);
    if (mesh != nullptr && !uvs_of(*mesh->mesh, uv_set).empty()) {
      const TriangleChart chart =
          triangle_chart(*mesh->mesh, uvs_of(*mesh->mesh, uv_set), placement.to_render(), group.primitive);
      from_corners |= group.lane_bits;
      group.fill(groups.scattered(), [&](const auto& put) GLINT_LAMBDA {
#pragma GCC unroll 3
        for (int k = 0; k < 3; ++k) {
          put(u[k], chart.corners[k].x);
          put(v[k], chart.corners[k].y);
        }
        put(out.u_gradient, chart.of_u);
        put(out.v_gradient, chart.of_v);
      });
      continue;
    }
    const Transform to_object = placement.to_render().inverse();
    const ChartQuery query{placement.to_render(), to_object, placement.pose->mesh_bounds,
                           group.primitive,       point,     hits.detail};
    const Chart chart =
        with_kind(placement.shape, [&](const auto& shape) GLINT_LAMBDA { return chart_of(shape, query); });
    center.u = select(group.mask(), chart.at.u, center.u);
    center.v = select(group.mask(), chart.at.v, center.v);
    out.u_gradient = select(group.mask(), chart.of_u, out.u_gradient);
    out.v_gradient = select(group.mask(), chart.of_v, out.v_gradient);
  }
  center.u = select(mask_of(from_corners), interpolated(u, hits.detail), center.u);
  center.v = select(mask_of(from_corners), interpolated(v, hits.detail), center.v);
}

/// Fills in what depends on the objects' own spaces. The parts of a model mostly share theirs.
GLINT_INLINE void gather_spaces(const HitGroups& groups, const LaneVec& point, const LaneVec& facing,
                                Coordinates& out) {
  std::uint32_t done = 0;
  for (const HitGroup& group : groups) {
    if ((group.lane_bits & done) != 0) continue;
    const Transform& to_render = group.placement->to_render();
    std::uint32_t alike = 0;
    for (const HitGroup* other = &group; other != groups.end(); ++other) {
      const Transform& theirs = other->placement->to_render();
      if (theirs.offset == to_render.offset && theirs.linear == to_render.linear) alike |= other->lane_bits;
    }
    done |= alike;
    const Mask where = mask_of(alike);
    const FloatTransform to_object(to_render.inverse());
    LaneVec& position = out.footprint.center.position;
    position = select(where, transform_point(to_object, point), position);
    for (int k = 0; k < 2; ++k)
      out.rates[k].position = select(where, transform_vector(to_object, out.axes[k]), out.rates[k].position);
    out.scale = select(where, 1.0F / max(length(transform_vector(to_object, facing)), tiny), out.scale);
  }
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
  out.footprint.center = {zero(), 0.0F, 0.0F};
  out.footprint.glanced = surface.glanced;
  out.footprint.geometry = tables.geometry.get();
  out.footprint.hits = &hits;
  const HitGroups groups(*tables.geometry, hits, wanted);
  LaneVec point = surface.point;
  if (tables.geometry->glides) undo_glides(*tables.geometry, groups, point);
  gather_charts(groups, hits, point, uv_set, out);
  if (tables.uses_object_space) gather_spaces(groups, point, surface.facing, out);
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
