#include "bvh/trace.hpp"

#include "base/stop.hpp"
#include "bvh/solid_hits.hpp"
#include "bvh/traversal.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

template <typename Query>
GLINT_INLINE void run_query(const Geometry& geometry, const Rays& rays, Mask active, Coherence coherence,
                            const Shortlist* shortlist, Query& query) {
  for (const LoneRecord& plane : geometry.planes) {
    Crossing<lanes> crossing;
    crossing.mask = active;
    if (cross_shape(ShapeTag<Plane>(), rays, OneRecord<>{plane.data(), 1}, query.t_max(), crossing))
      query.add(crossing, Owner{}, reveal_integer(plane[field::id]), reveal_integer(plane[field::material]));
  }
  if (geometry.tree.empty()) return;
  if (shortlist != nullptr && shortlist->size == 0) return;
  Traversal<Query>(geometry, geometry.tree, Owner{}, coherence, query, rays.origin, rays.direction,
                   rays.t_min, rays.t_min)
      .run(bits(active), shortlist);
}

}  // namespace

Float& ray_times() {
  thread_local Float times = 0.0F;
  return times;
}

void find_hits(const Geometry& geometry, const Rays& rays, Mask active, Hits& hits, Skipped skipped,
               Coherence coherence, const Shortlist* shortlist) {
  stop_if_asked();
  hits = {rays.t_max, no_hit, 0U, 0U, zero(), {0.0F, 0.0F}, 0.0F};
  NearestQuery query(hits, skipped);
  for (Mask left = active;; shortlist = nullptr) {
    run_query(geometry, rays, left, coherence, shortlist, query);
    if (shortlist == nullptr || shortlist->horizon >= 1) break;
    // A ray with no hit before the horizon, as when its t_min lies beyond that, starts again from the root.
    // It forgets its hit, or an instance would turn the normal twice.
    left &= hits.t > rays.t_max * (shortlist->horizon * (1 - 0x1p-16F));
    if (none(left)) break;
    hits.t = select(left, rays.t_max, hits.t);
    hits.id = choose(left, no_hit, hits.id);
  }
  if (!geometry.solids.empty()) [[unlikely]]
    add_solid_hits(geometry, rays, active, hits, skipped.passed);
}

void find_blockers(const Geometry& geometry, const std::uint32_t* tints, const Rays& rays, Mask active,
                   Blockers& blockers, Coherence coherence, const Shortlist* shortlist, const Holes* holes) {
  stop_if_asked();
  blockers.crossings = blockers.tints = 0U;
  BlockerQuery query(tints, holes, rays.t_max, blockers);
  run_query(geometry, rays, active, coherence, shortlist, query);
  blockers.blocked = active & (query.t_max() < 0.0F);
  if (!geometry.solids.empty()) [[unlikely]]
    add_solid_blockers(geometry, tints, rays, active, blockers);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
