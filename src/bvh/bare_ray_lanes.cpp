#include "bvh/bare_rays.hpp"
#include "bvh/trace.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

void cast_packet(const Geometry& geometry, const std::uint32_t* tints, std::span<BareRay> bare, bool shadow) {
  const Mask active = first_lanes(static_cast<int>(bare.size()));
  Rays rays{zero(), one(), 0.0F, 0.0F};
  for (const int lane : EachLane(active)) {
    rays.origin.set(lane, bare[lane].origin);
    rays.direction.set(lane, bare[lane].direction);
    rays.t_max.set(lane, bare[lane].t_max);
  }
  if (shadow) {
    Blockers blockers;
    find_blockers(geometry, tints, rays, active, blockers);
    const std::uint32_t met = bits(blockers.blocked | ~equal(blockers.crossings, 0U));
    for (const int lane : EachLane(active)) bare[lane].hit = (met >> lane & 1) != 0;
    return;
  }
  Hits hits;
  find_hits(geometry, rays, active, hits);
  for (const int lane : EachLane(active)) {
    bare[lane] = {bare[lane].origin,       bare[lane].direction, hits.t[lane],
                  hits.id[lane] != no_hit, hits.id[lane],        hits.inner_id[lane]};
  }
}

}  // namespace

void cast_bare_rays(const Geometry& geometry, const std::uint32_t* tints, std::span<BareRay> rays,
                    bool shadow) {
  for (std::size_t i = 0; i < rays.size(); i += lanes)
    cast_packet(geometry, tints, rays.subspan(i, std::min<std::size_t>(rays.size() - i, lanes)), shadow);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
