#include "bvh/solid_hits.hpp"

#include "base/stop.hpp"
#include "solids/solid_ray.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

static_assert(RivalHit::absent == no_hit);

HWY_NOINLINE Mask near_solids(const SolidSet& solids, const Rays& rays) {
  const auto [low, high] = corners_around(solids);
  const Float* origins[3] = {&rays.origin.x, &rays.origin.y, &rays.origin.z};
  const Float* directions[3] = {&rays.direction.x, &rays.direction.y, &rays.direction.z};
  Float enter = 0.0F, leave = rays.t_max;
  for (int axis = 0; axis < 3; ++axis) {
    const Float inverse = 1.0F / select(abs(*directions[axis]) < 1e-20F, 1e-20F, *directions[axis]);
    const Float a = (low[axis] - *origins[axis]) * inverse, b = (high[axis] - *origins[axis]) * inverse;
    enter = max(enter, min(a, b));
    leave = min(leave, max(a, b));
  }
  return enter <= leave * (1 + 0x1p-18F);
}

void add_hits_of(const SolidSet& solids, const Geometry& geometry, const Rays& rays, Mask active, Hits& hits,
                 const PassedHits* passed) {
  for (const int lane : EachLane(active & near_solids(solids, rays))) {
    stop_if_asked();
    SolidRay ray{rays.origin[lane], rays.direction[lane], rays.t_min[lane], {hits.t[lane], hits.id[lane]}};
    if (passed != nullptr) ray.passed = {passed->t[lane], passed->id[lane]};
    SolidHit hit;
    if (!find_solid_hit(solids, ray, hit)) continue;
    hits.t.set(lane, hit.t);
    hits.id.set(lane, hit.id);
    hits.inner_id.set(lane, hit.triangle);
    hits.material.set(lane, hit.material | (geometry.placement(geometry.object_of(hit.id)).material &
                                            ~material_flag::index));
    hits.normal.set(lane, hit.normal);
    hits.detail[0].set(lane, hit.detail[0]);
    hits.detail[1].set(lane, hit.detail[1]);
    hits.slack.set(lane, hit.slack);
  }
}

void add_blockers_of(const SolidSet& solids, const std::uint32_t* tints, const Rays& rays, Mask active,
                     Blockers& blockers) {
  std::uint32_t blocked = 0;
  for (const int lane : EachLane(except(active, blockers.blocked) & near_solids(solids, rays))) {
    stop_if_asked();
    SolidHit hit;
    if (!find_solid_hit(solids,
                        {rays.origin[lane], rays.direction[lane], rays.t_min[lane], {rays.t_max[lane]}}, hit))
      continue;
    if (tints[hit.material] == 0) blocked |= 1U << lane;
    blockers.crossings.set(lane, blockers.crossings[lane] + 1);
    blockers.tints.set(lane, blockers.tints[lane] | varying_tint);
  }
  blockers.blocked |= mask_of(blocked);
}

}  // namespace

void add_solid_hits(const Geometry& geometry, const Rays& rays, Mask active, Hits& hits,
                    const PassedHits* passed) {
  for (const auto& solids : geometry.solids) add_hits_of(*solids, geometry, rays, active, hits, passed);
}

void add_solid_blockers(const Geometry& geometry, const std::uint32_t* tints, const Rays& rays, Mask active,
                        Blockers& blockers) {
  for (const auto& solids : geometry.solids) add_blockers_of(*solids, tints, rays, active, blockers);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
