#include "shading/enclosure.hpp"

#include "shading/medium_stack.hpp"
#include "shading/sight.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// The solids that the rays leave without having entered them, as a stack with the first left on top.
UInt media_left(const SceneTables& tables, Rays rays, Mask active) {
  UInt entered = 0U, left = 0U;
  for (int layer = 0; layer < max_layers && any(active); ++layer) {
    Hits hits;
    find_hits(*tables.geometry, rays, active, hits);
    active &= hits.found();
    const std::uint32_t leaving = bits(dot(hits.normal, rays.direction) > 0.0F);
    for (const int lane : EachLane(active)) {
      const std::uint32_t medium =
          tables.materials->records[hits.material[lane] & material_flag::index].medium;
      if (medium == 0) continue;
      const MediumStack within(entered[lane]);
      if ((leaving >> lane & 1) == 0) {
        entered.set(lane, within.entering(medium).packed());
      } else if (within.holds(medium)) {
        entered.set(lane, within.leaving(medium).packed());
      } else {
        left.set(lane, MediumStack(left[lane]).enclosed_by(medium).packed());
      }
    }
    rays = beyond(rays, hits);
  }
  return left;
}

}  // namespace

UInt enclosing_media(const SceneTables& tables, const LaneVec& points, Mask active) {
  // Nearly along the axes, so that they find the open top of a box, but miss the edges of its triangles.
  constexpr std::array<Vec3f, 3> axes{
      {{0.113F, 0.991F, 0.071F}, {0.989F, -0.083F, 0.121F}, {-0.101F, 0.067F, 0.993F}}};
  const Mask asked = active;
  UInt media = 0U;
  for (std::size_t i = 0; i < 2 * axes.size() && any(active); ++i) {
    const UInt left =
        media_left(tables, {points, i % 2 == 0 ? axes[i / 2] : -axes[i / 2], 0.0F, render_reach}, active);
    for (const int lane : EachLane(active))
      media.set(lane,
                i == 0 ? left[lane] : MediumStack(media[lane]).shared_with(MediumStack(left[lane])).packed());
    active = except(active, equal(media, 0U));
  }
  if (const std::uint32_t atmosphere = tables.materials->atmosphere; atmosphere != 0) {
    for (const int lane : EachLane(asked))
      media.set(lane, MediumStack(media[lane]).enclosed_by(atmosphere).packed());
  }
  return media;
}

Float ior_within(const SceneTables& tables, UInt media, Mask active) {
  const std::vector<Interior>& table = tables.materials->media;
  Float ior = 1.0F;
  for (Mask left = except(active, equal(media, 0U)); any(left);) {
    std::uint32_t stack = 0;
    const Mask group = take_group(left, media, stack);
    ior = select(group, table[MediumStack(stack).filling(table)].ior, ior);
  }
  return ior;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
