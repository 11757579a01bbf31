#include "shading/sight.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Mask single_sided_hits(const SceneTables& tables, const Hits& hits, Mask left) {
  Mask found = no_lanes();
  while (any(left)) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, hits.material & material_flag::index, index);
    if (tables.materials->records[index].features.has(feature::single_sided)) found |= group;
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

Float look_through(const SceneTables& tables, const Rays& rays, Mask active, const Sight& sight, Float width,
                   Float spread, Hits& hits) {
  Float result = 1.0F, through = 1.0F;
  const MeshHoles holes = MeshHoles::for_cones(tables);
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

    // Files put the front of one surface into the back of another, and decals onto walls.
    const PassedHits passed{hits.t, hits.id, hits.inner_id, choose(there > 0.0F, hits.material, no_hit)};
    Hits next;
    find_hits(*tables.geometry, {rays.origin, rays.direction, start_after(hits), rays.t_max}, active, next,
              {&passed, holes.if_any()});
    replace_hits(active, next, hits);
  }
  return select(active, 1.0F, result);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
