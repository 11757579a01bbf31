#pragma once

#include "shading/hit_groups.hpp"
#include "shading/scene_tables.hpp"
#include "shading/textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

/// What a mesh stores at the corners of the triangle that is hit.
struct VertexData {
  Mask smooth, gouraud;
  LaneVec points[3];
  LaneVec normals[3];  ///< On the side of Surface::facing.
  Rgb color;           ///< White if it has none.
  /// From the hit to the curved surface that the normals suggest.
  LaneVec lift;

  Mask strand;  ///< It is no triangle, but one of Curves.
  Mask fibre;   ///< A strand of hair, which light leaves on all sides. From describe_material.
  /// Only if there is any strand: the point on its axis, and its unit tangent.
  LaneVec core, tangent;
};

/// Where a hit lies in its textures, and how that changes across the surface.
struct Coordinates {
  Footprint footprint;
  TexturePoint rates[2];  ///< For a unit step along `axes`.
  LaneVec axes[2];        ///< Unit tangents: along the ray, and across it.
  LaneVec u_gradient, v_gradient;
  Float step;   ///< The footprint's narrower width.
  Float scale;  ///< The length in render space of a unit of the object's space.
  /// A mesh's own Tangent, in render space. It is no longer than 1.
  Mask has_tangent;
  LaneVec tangent;
  Float handedness;
};

/// The geometry at the hits of a packet. Normals have unit length and face the ray.
struct Surface {
  Mask active;
  Mask inside;   ///< The ray met the inner side.
  Mask glanced;  ///< As in Footprint.
  LaneVec point;
  LaneVec facing;  ///< The true normal.
  LaneVec normal;  ///< The one to shade with.
  /// More than rounding can have moved `point` off the surface.
  Float margin;
  /// Where rays that leave on this side start.
  LaneVec above;
  UInt material;
  bool has_vertex_data;
  VertexData vertices;
  Coordinates coordinates;  ///< Only from add_coordinates.

  GLINT_INLINE LaneVec below() const { return point - facing * margin; }
  GLINT_INLINE Mask fibres() const { return has_vertex_data ? vertices.fibre : no_lanes(); }
  /// The side that light can come from: the normal, or zero for all sides.
  GLINT_INLINE LaneVec lit_side() const { return only(~fibres(), normal); }

  /// A smooth mesh's flat triangles would shadow each other in steps where the light grazes. Shadow rays
  /// start higher there (Hanika, "Hacking the Shadow Terminator", Ray Tracing Gems II, 2021).
  GLINT_INLINE LaneVec shadow_origin(const LaneVec& to_light) const {
    if (!has_vertex_data) return above;
    const LaneVec lifted =
        select(vertices.smooth, above + vertices.lift * saturate(2.0F - 4.0F * dot(facing, to_light)), above);
    return none(vertices.fibre) ? lifted : select(vertices.fibre, beside_fibre(to_light), lifted);
  }
  /// Where a ray leaves a fibre without meeting it again.
  LaneVec beside_fibre(const LaneVec& direction) const;
};

/// Interpolates the normals and colours of meshes that have them.
void add_vertex_data(const SceneTables& tables, const Rays& rays, const Hits& hits, Surface& surface);

/// `width` is that of the ray's cone at the hit, and `uv_set` as in Texture.
void find_coordinates(const SceneTables& tables, const Rays& rays, const Hits& hits, const Surface& surface,
                      Float width, Mask wanted, int uv_set, Coordinates& out);

GLINT_INLINE void add_coordinates(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                  Mask wanted, Surface& surface) {
  find_coordinates(tables, rays, hits, surface, width, wanted, 0, surface.coordinates);
}

/// A shading normal that faces away from the viewer would make a black rim, so it is turned just enough.
GLINT_INLINE LaneVec turned_to_viewer(const LaneVec& normal, const LaneVec& direction) {
  const Float away = dot(normal, direction);
  const Mask turn = away > -1e-3F;
  return none(turn) ? normal : select(turn, normalized(normal - direction * (away + 1e-3F)), normal);
}

/// All but the vertex data. Ray directions must have unit length.
GLINT_INLINE void describe_geometry(const Rays& rays, const Hits& hits, Mask active, Surface& surface) {
  surface.active = active;
  surface.glanced = no_lanes();
  surface.inside = dot(hits.normal, rays.direction) > 0.0F;
  surface.facing = hits.normal * (select(surface.inside, -1.0F, 1.0F) / max(length(hits.normal), tiny));
  surface.normal = surface.facing;
  surface.point = rays.origin + rays.direction * hits.t;
  surface.margin = 0x1p-20F * (max_component(abs(rays.origin)) + hits.t + hits.slack);
  // Stepping back along the ray as well keeps a hit in a corner clear of the other wall.
  surface.above = surface.point + (surface.facing - rays.direction) * surface.margin;
  surface.material = hits.material & material_flag::index;
}

GLINT_INLINE void describe_surface(const SceneTables& tables, const Rays& rays, const Hits& hits, Mask active,
                                   Surface& surface) {
  describe_geometry(rays, hits, active, surface);
  surface.has_vertex_data = any(active & has_any(hits.material, material_flag::vertex_data));
  if (surface.has_vertex_data) add_vertex_data(tables, rays, hits, surface);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
