#include "shading/sight.hpp"

#include "shading/material_textures.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Float vertex_alphas(const Geometry& geometry, const Hits& hits, Mask active) {
  Float alpha = 1.0F;
  for (const HitGroup& group : HitGroups(geometry, hits, active)) {
    const MeshShape* shape = group.placement->mesh();
    if (shape == nullptr || shape->mesh->alphas.empty()) continue;
    const std::vector<float>& alphas = shape->mesh->alphas;
    const Triangle& corners = shape->mesh->triangles[group.primitive];
    const Float values[3] = {alphas[corners[0]], alphas[corners[1]], alphas[corners[2]]};
    alpha = select(group.mask(), interpolated(values, hits.detail), alpha);
  }
  return alpha;
}

HWY_NOINLINE Float textured_alpha(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                  Mask group, const Textured<float>& alpha) {
  const TextureRecord& texture = (*tables.textures)[alpha.texture];
  Surface surface;
  describe_geometry(rays, hits, group, surface);
  find_coordinates(tables, rays, hits, surface, width, group, texture.uv_set, surface.coordinates);
  return alpha.value * mean(look_up(texture, surface.coordinates.footprint, group));
}

Mask single_sided_hits(const SceneTables& tables, const Hits& hits, Mask left) {
  Mask found = no_lanes();
  while (any(left)) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, hits.material & material_flag::index, index);
    if (tables.materials.records[index].single_sided) found |= group;
  }
  return found;
}

void replace_hits(Mask where, const Hits& next, Hits& hits) {
  hits = {select(where, next.t, hits.t),
          choose(where, next.id, hits.id),
          choose(where, next.inner_id, hits.inner_id),
          choose(where, next.material, hits.material),
          select(where, next.normal, hits.normal),
          {select(where, next.detail[0], hits.detail[0]), select(where, next.detail[1], hits.detail[1])},
          select(where, next.slack, hits.slack)};
}

}  // namespace

Float presence(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width, Mask active) {
  Float result = 1.0F;
  for (Mask left = active; any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, hits.material & material_flag::index, index);
    const MaterialRecord& record = tables.materials.records[index];
    const auto alpha_of = [&](const Textured<float>& alpha, VertexAlpha role, Float footprint) GLINT_LAMBDA {
      const Float own = alpha.texture == no_texture
                            ? alpha.value
                            : textured_alpha(tables, rays, hits, footprint, group, alpha);
      return record.vertex_alpha == role ? own * vertex_alphas(*tables.geometry, hits, group) : own;
    };
    if ((record.features & feature::blended) != 0) {
      // Filtering leaves a solid texel a rounding error short of 1.
      const Float opacity = alpha_of(record.opacity, VertexAlpha::blends, width);
      result = select(group, select(opacity > 0.9999F, 1.0F, max(opacity, 0.0F)), result);
    }
    // Unfiltered, so that the camera and the lights agree on the outline.
    if ((record.features & feature::cutout) != 0)
      result = select(group & (alpha_of(record.alpha, VertexAlpha::masks, 0.0F) < record.alpha_cutoff), 0.0F,
                      result);
  }
  return result;
}

Float look_through(const SceneTables& tables, const Rays& rays, Mask active, const Sight& sight, Float width,
                   Float spread, Hits& hits) {
  Float result = 1.0F, through = 1.0F;
  for (int layer = 0; layer < max_layers; ++layer) {
    active &= hits.found();
    Mask backs = active & (dot(hits.normal, rays.direction) > 0.0F);
    if (!sight.culls_backfaces)
      backs = tables.uses(feature::single_sided) ? single_sided_hits(tables, hits, backs & sight.looking)
                                                 : no_lanes();
    Float there = 1.0F;
    if (tables.uses(feature::cutout | feature::blended))
      there = presence(tables, rays, hits, width + spread * hits.t, except(active, backs));
    there = select(backs, 0.0F, there);
    result = select(active, there, result);
    through *= 1.0F - there;
    active &= 1.0F - through <= sight.threshold;
    if (none(active)) break;

    Hits next;
    if (tables.uses(feature::blended | feature::single_sided)) {
      // Files put the front of one surface into the back of another, and decals onto walls.
      const PassedHits passed{hits.t, hits.id, hits.inner_id, choose(there > 0.0F, hits.material, no_hit)};
      find_hits(*tables.geometry, {rays.origin, rays.direction, start_after(hits), rays.t_max}, active, next,
                &passed);
    } else {
      find_hits(*tables.geometry, beyond(rays, hits), active, next);
    }
    replace_hits(active, next, hits);
  }
  return select(active, 1.0F, result);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
