#include "bvh/trace.hpp"

#include "bvh/traversal.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

template <typename Query>
GLINT_INLINE void run_query(const Geometry& geometry, const Rays& rays, Mask active, Query& query) {
  for (const PlaneRecord& plane : geometry.planes) {
    Crossing<lanes> crossing;
    crossing.normal = plane.normal;
    crossing.t = (plane.height - dot(crossing.normal, rays.origin)) / dot(crossing.normal, rays.direction);
    crossing.mask = active & (crossing.t > rays.t_min) & (crossing.t <= query.t_max());
    if (none(crossing.mask)) continue;
    crossing.u = crossing.v = crossing.slack = 0.0F;
    crossing.t_again = never;
    crossing.on_edge = no_lanes();
    query.add(crossing, Owner{}, plane.id, plane.material);
  }
  if (geometry.tree.empty()) return;
  Traversal<Query>(geometry, geometry.tree, Owner{}, query, rays.origin, rays.direction, rays.t_min,
                   rays.t_min)
      .run(bits(active));
}

}  // namespace

void find_hits(const Geometry& geometry, const Rays& rays, Mask active, Hits& hits) {
  hits = {rays.t_max, no_hit, 0U, 0U, zero(), 0.0F, 0.0F, 0.0F};
  NearestQuery query(hits);
  run_query(geometry, rays, active, query);
}

void find_blockers(const Geometry& geometry, const std::uint32_t* tints, const Rays& rays, Mask active,
                   Blockers& blockers) {
  blockers.crossings = blockers.tints = 0U;
  BlockerQuery query(tints, rays.t_max, blockers);
  run_query(geometry, rays, active, query);
  blockers.blocked = active & (query.t_max() < 0.0F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
