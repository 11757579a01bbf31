#include "shading/emitter.hpp"

#include "shading/material_lanes.hpp"
#include "shading/sight.hpp"
#include "simd/warps.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {

void EmitterLanes::set(int lane, const Emitter& emitter) {
  corner.set(lane, emitter.corner);
  edges[0].set(lane, emitter.edges[0]);
  edges[1].set(lane, emitter.edges[1]);
  radius.set(lane, emitter.radius);
  radiance.set(lane, emitter.radiance);
  id.set(lane, emitter.id);
  inner_id.set(lane, emitter.inner_id);
  material.set(lane, emitter.material);
  side.set(lane, emitter.side);
  if (!emitter.even) uneven |= 1U << lane;
  if (emitter.mirrored) mirrored |= 1U << lane;
}

LaneVec EmitterLanes::outward(const LaneVec& point) const {
  const LaneVec normal = normalized(select(radius > 0.0F, point - corner, cross(edges[0], edges[1])));
  return select(mask_of(mirrored), -normal, normal);
}

Rgb EmitterLanes::glow(const SceneTables& tables, const LaneVec& origin, const LaneVec& direction, Float t,
                       const Point2& weights, Float width) const {
  const Rgb even = tables.uses(feature::sided)
                       ? only(~(side * dot(outward(origin + direction * t), direction) > 0.0F), radiance)
                       : radiance;
  if (uneven == 0) return even;
  const Mask active = mask_of(uneven), sphere = radius > 0.0F;
  const Rays rays{origin, direction, 0.0F, render_reach};
  Hits hits;
  hits.t = t;
  hits.id = id;
  hits.inner_id = inner_id;
  hits.material = material;
  hits.normal = outward(origin + direction * t);
  hits.detail[0] = select(sphere, 1.0F / max(radius, tiny), weights.u);
  hits.detail[1] = weights.v;
  hits.slack = 0.0F;
  Surface surface;
  MaterialLanes found;
  describe_surface(tables, rays, hits, active, surface);
  describe_material(tables, rays, hits, width, surface, found);
  if (found.uses(feature::cutout | feature::blended))
    found.ke = found.ke * presence(tables, rays, hits, width, active);
  return select(active, found.ke, even);
}

void measure_glow(const SceneTables& tables, std::span<Emitter> emitters) {
  constexpr int places = 5;
  for (; !emitters.empty(); emitters = emitters.subspan(std::min<std::size_t>(lanes, emitters.size()))) {
    const int size = static_cast<int>(std::min<std::size_t>(lanes, emitters.size()));
    EmitterLanes some;
    for (int lane = 0; lane < size; ++lane) some.set(lane, emitters[lane]);
    if (some.uneven == 0) continue;
    const Mask sphere = some.radius > 0.0F;
    // Wide cones, so that a few lookups together cover all of a texture's part.
    const Float width =
        select(sphere, 2.0F * some.radius, 0.5F * max(length(some.edges[0]), length(some.edges[1])));
    Rgb total = zero();
    for (int i = 0; i < places; ++i) {
      const Point2 place{(static_cast<float>(i) + 0.5F) / places,
                         (static_cast<float>(2 * i % places) + 0.5F) / places};
      const Point2 weights = triangle_weights(place);
      const LaneVec normal =
          select(sphere, cone_direction(place, 2.0F), normalized(cross(some.edges[0], some.edges[1])));
      const LaneVec point =
          some.corner + normal * some.radius + some.edges[0] * weights.u + some.edges[1] * weights.v;
      total += some.glow(tables, point,
                         select(some.side * dot(some.outward(point), normal) < 0.0F, normal, -normal), 0.0F,
                         weights, width);
    }
    for (const int lane : EachLane(some.uneven)) emitters[lane].radiance = total[lane] / places;
  }
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
