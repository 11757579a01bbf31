#include "shading/visibility.hpp"

#include "shading/frosted.hpp"
#include "shading/reflection.hpp"
#include "shading/sight.hpp"
#include "shading/specular.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// What a path would carry straight through a surface. Bent light arrives by bounces and photons instead.
Rgb passed_unbent(const Surface& surface, const Boundary& boundary, const LaneVec& direction,
                  MaterialLanes& material) {
  const Mask straight = passes_straight(material, boundary);
  if (none(straight)) return zero();
  conserve_energy(material);
  SpecularRays rays;
  split_specular(surface, material, boundary, direction, {0U, 0U, 0}, rays);
  return only(straight, rays.refracted_share);
}

/// Follows the rays from surface to surface. Their directions have unit length.
HWY_NOINLINE Rgb tint_in_order(const SceneTables& tables, Rays rays, Mask active, const ShadowStart& start) {
  const MeshHoles holes = MeshHoles::for_lines(tables);
  // Absorption is multiplied up layer by layer. With fewer layers it would round unlike stored references.
  Skipped skipped{.holes = tables.uses(feature::absorption) ? nullptr : holes.if_any()};
  PassedHits passed_hits;
  Float reached = 0.0F;
  Rgb tint = one();
  UInt media = start.media;
  for (int layer = 0; layer < max_layers && any(active); ++layer) {
    Hits hits;
    find_hits(*tables.geometry, rays, active, hits, skipped, tables.coherence);
    if (tables.uses(feature::absorption)) {
      const Mask leaving = active & hits.found() & (dot(hits.normal, rays.direction) > 0.0F);
      const Stretch way{rays.origin, rays.direction, reached, max(hits.t - reached, 0.0F)};
      const Rgb left =
          transmittance(tables, media, way, active, leaving, hits.material & material_flag::index);
      tint = select(active, tint * left, tint);
    }
    active &= hits.found();
    Mask solid = active;
    Float there = 1.0F;
    if (tables.uses(feature::cutout | feature::blended)) {
      there = presence(tables, rays, hits, 0.0F, active);
      // A path can go straight through the part that is there, too.
      solid &=
          start.passage == Passage::unbent && tables.uses(feature::unbent) ? there > 0.0F : there >= 1.0F;
      tint = select(except(active, solid), tint * (1.0F - there), tint);
    }
    if (any(solid)) {
      Surface surface;
      MaterialLanes material;
      describe_surface(tables, rays, hits, solid, surface);
      describe_material(tables, rays, hits, 0.0F, surface, material);
      Rgb passed = material.kt;
      Boundary boundary;
      find_boundary(tables, surface, media, material, boundary);
      media = choose(solid & (there >= 1.0F), boundary.media_after, media);
      if (start.passage == Passage::unbent) {
        passed = mix(one(), passed_unbent(surface, boundary, rays.direction, material), there);
      } else if (const Mask panes = two_faced(material); any(panes)) {
        const Float reflected =
            glass_reflectance(material, -dot(surface.normal, rays.direction), boundary.eta);
        passed = select(panes, passed * (1.0F - reflected), passed);
      }
      if (start.passage == Passage::smooth) passed = only(~spreads_through(material, boundary), passed);
      tint = select(solid, tint * passed, tint);
      active &= max_component(tint) > tiny;
    }
    // A hole does not hide what lies in its plane.
    const Mask in_hole = active & equal(there, 0.0F);
    passed_hits = {hits.t, hits.id, hits.inner_id, no_hit};
    skipped.passed = any(in_hole) ? &passed_hits : nullptr;
    reached = beyond(rays, hits).t_min;
    rays.t_min = select(in_hole, start_after(hits), reached);
  }
  return only(~active, tint);
}

/// For rays whose crossings have to be looked at. Most of those in `holed` meet only holes, or a solid part,
/// and that needs no order.
HWY_NOINLINE Rgb tint_of_mixture(const SceneTables& tables, const Rays& given, Mask active, Mask holed,
                                 const ShadowStart& start) {
  const Float size = length(given.direction);
  const Rays rays{given.origin, given.direction * (1.0F / size), 0.0F, given.t_max * size};
  Mask blocked = no_lanes(), clear = no_lanes();
  if (any(holed)) {
    const MeshHoles holes = MeshHoles::for_lines(tables);
    Blockers blockers;
    find_blockers(*tables.geometry, tables.materials->tints.data(), rays, holed, blockers, tables.coherence,
                  nullptr, &holes);
    blocked = blockers.blocked;
    clear = except(holed, blocked) & equal(blockers.crossings | start.media, 0U);
  }
  active = except(active, blocked | clear);
  return only(~blocked, any(active) ? tint_in_order(tables, rays, active, start) : one());
}

}  // namespace

Rgb tint_through(const SceneTables& tables, const Rays& rays, Mask active, const ShadowStart& start,
                 const Blockers& blockers) {
  // Crossings are found in no fixed order, and a product of floats depends on its order, unless all its
  // factors are the same.
  const Mask mixed = start.passage == Passage::smooth
                         ? active
                         : active & has_any(blockers.tints, (blockers.tints - 1U) | varying_tint);
  Rgb tint = any(mixed)
                 ? tint_of_mixture(tables, rays, mixed, mixed & equal(blockers.tints, holed_tint), start)
                 : one();
  for (Mask left = except(active, mixed); any(left);) {
    std::uint32_t bit = 0;
    Mask group = take_group(left, blockers.tints, bit);
    const Rgb color = tables.materials->tint_colors[first(bit)];
    for (std::uint32_t crossed = 1; any(group); ++crossed) {
      tint = select(group, tint * color, tint);
      group &= crossed < blockers.crossings;
    }
  }
  return tint;
}

Mask attenuate_again(const SceneTables& tables, const Rays& rays, Mask active, const ShadowStart& start,
                     Rgb& color) {
  return attenuate(tables, rays, active, start, color);
}

Mask lifted_too_far(const SceneTables& tables, const Surface& surface, const LaneVec& origin, Mask doubtful) {
  const LaneVec lift = origin - surface.above;
  const Float height = length(lift);
  doubtful &= height > 4.0F * surface.margin;
  if (none(doubtful)) return doubtful;
  Blockers blockers;
  find_blockers(*tables.geometry, tables.materials->tints.data(),
                {surface.above, lift * (1.0F / max(height, tiny)), 0.0F, height}, doubtful, blockers);
  return doubtful & (blockers.blocked | ~equal(blockers.crossings, 0U));
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
