#include "shading/specular.hpp"

#include "shading/frosted.hpp"
#include "shading/medium_stack.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

HWY_NOINLINE void disperse(const SceneTables& tables, Mask left, Float blueness, MaterialLanes& m) {
  while (any(left)) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, m.index, index);
    const float dispersion = dispersion_of(tables.materials->records[index].get<part::Specular>());
    m.ior = select(group, max(m.ior + blueness * dispersion, 1e-3F), m.ior);
  }
}

HWY_NOINLINE LaneVec blurred_normal(const LaneVec& normal, const MaterialLanes& m, const LaneVec& direction,
                                    const Sampler& sampler) {
  const Frame frame = Frame::around(normal);
  const LaneVec facet =
      visible_ggx_normal(sampler.draw(Use::blur), frame.to_local(-direction), m.blur * m.blur);
  return select(m.blur > 0.0F, frame.to_world(facet), normal);
}

void make_clear(Mask where, MaterialLanes& m) {
  for (Rgb* color : {&m.ka, &m.kd, &m.ks, &m.km, &m.ke}) *color = only(~where, *color);
  m.kt = select(where, one(), m.kt);
  m.blur = select(where, 0.0F, m.blur);
  m.set_features(where, feature::transmission | feature::thin);
}

}  // namespace

void find_boundary(const SceneTables& tables, const Surface& surface, UInt media, MaterialLanes& m,
                   Boundary& boundary, Float blueness) {
  if (m.uses(feature::dispersion))
    disperse(tables, surface.active & m.with(feature::dispersion), blueness, m);
  // A thin sheet reflects alike on both sides, even if it is the skin of a medium.
  const Mask leaving = except(surface.inside, m.with(feature::thin));
  const Mask tracked = except(surface.active, equal(m.medium, 0U));
  // Most surfaces border on air.
  const Mask plain =
      (equal(media, 0U) | (surface.inside & equal(media, m.medium))) & (m.medium < MediumStack::short_media);
  Float outer_ior = 1.0F;
  std::uint32_t hidden = 0;
  boundary.media_after = choose(tracked, choose(surface.inside, 0U, m.medium), media);
  const std::vector<Interior>& table = tables.materials->media;
  for (const int lane : EachLane(except(tracked, plain))) {
    const std::uint32_t medium = m.medium[lane];
    const MediumStack before(media[lane]);
    const bool leaves = (bits(surface.inside) >> lane & 1) != 0;
    const MediumStack after = leaves ? before.leaving(medium) : before.entering(medium);
    const Interior& outer = table[(leaves ? after : before).filling(table)];
    // Where equals overlap, the one entered later fills the space, so the other's far side is no boundary.
    const bool overlapped = leaves && after.packed() != before.packed() && before.filling(table) != medium;
    if (outer.priority > table[medium].priority || overlapped) hidden |= 1U << lane;
    outer_ior.set(lane, std::max(outer.ior + blueness[lane] * outer.dispersion, 1e-3F));
    boundary.media_after.set(lane, after.packed());
  }
  boundary.relative = m.with(feature::relative_ior);
  outer_ior = select(boundary.relative, 1.0F, outer_ior);
  hidden &= ~bits(boundary.relative);
  boundary.ior_after = select(leaving, outer_ior, m.ior);
  boundary.eta = select(leaving, m.ior, outer_ior) / boundary.ior_after;
  boundary.hidden = mask_of(hidden);
  if (hidden == 0) return;
  boundary.eta = select(boundary.hidden, 1.0F, boundary.eta);
  const Mask mingling = boundary.hidden & m.with(feature::volume) & m.with(feature::unbent);
  make_clear(boundary.hidden, m);
  if (none(mingling)) return;
  // The bounds of a cloud are a clear sheet, which shadow rays cross.
  m.set_features(mingling, feature::transmission | feature::thin | feature::unbent | feature::scattering);
  boundary.hidden = except(boundary.hidden, mingling);
}

LaneVec specular_normal(const Surface& surface, const MaterialLanes& m, const LaneVec& direction) {
  if (!m.conserves_energy || none(is_tilted(surface))) return surface.normal;
  constexpr float steepest_clearance = 0.1F;
  const LaneVec mirrored = reflected(direction, surface.normal);
  const Float height = dot(mirrored, surface.facing);
  const Float clearance = min(2.0F * length(cross(surface.normal, surface.facing)), steepest_clearance);
  const LaneVec raised = normalized(mirrored - surface.facing * height) * sqrt(1.0F - square(clearance)) +
                         surface.facing * clearance;
  return select(is_tilted(surface) & (height < clearance), normalized(raised - direction), surface.normal);
}

namespace {

/// As split_specular, at a smooth surface with the normal `n`.
GLINT_INLINE void split_about(const LaneVec& n, const Surface& surface, const MaterialLanes& m,
                              const Boundary& boundary, const LaneVec& direction, SpecularRays& rays) {
  const Float cos_in = -dot(direction, n);
  // A tilted normal can send a ray to the wrong side of the true surface. Normalising keeps rounding from
  // building up over many bounces.
  rays.reflected = normalized(folded_above(direction + n * (2.0F * cos_in), surface.facing));
  rays.reflected_share = m.km;
  rays.refracted_share = zero();
  if (!m.uses(feature::transmission)) return;

  const Float eta = boundary.eta;
  const Float cos_out = sqrt(max(square_cosine_out(cos_in, eta), 0.0F));
  const Float turned_back = glass_reflectance(m, cos_in, eta);
  rays.reflected_share += glass_face(m) * turned_back;
  rays.refracted_share = m.kt * (1.0F - turned_back);
  LaneVec refracted = direction * eta + n * (eta * cos_in - cos_out);
  if (m.uses(feature::thin)) {
    // Where a metal's mirror blurs a sheet, it passes the mirror image of what it reflects.
    const LaneVec passed = select(clear_sheets(m, boundary) | boundary.hidden, direction,
                                  reflected(rays.reflected, surface.normal));
    refracted = select(m.with(feature::thin), passed, refracted);
  }
  rays.refracted = normalized(folded_above(refracted, -surface.facing));
}

}  // namespace

void split_specular(const Surface& surface, const MaterialLanes& m, const Boundary& boundary,
                    const LaneVec& direction, const Sampler& sampler, SpecularRays& rays) {
  const LaneVec n = specular_normal(surface, m, direction);
  const bool blurs = m.uses(feature::blur);
  split_about(blurs ? blurred_normal(n, m, direction, sampler) : n, surface, m, boundary, direction, rays);
  if (blurs && any(surface.active & frosted_lanes(m)))
    Frosted(surface, m, boundary, direction).sample(sampler, rays);
}

void add_coat_mirror(const Surface& surface, const MaterialLanes& m, const LaneVec& direction,
                     const Sampler& sampler, SpecularRays& rays) {
  const Directions at{surface.normal, -direction, surface.normal};
  for_each_lobe(LayerLobes(), m, [&]<typename Part>(const Lobe<Part>& layer) GLINT_LAMBDA {
    if constexpr (Part::traits.veils) {
      const Float coat = layer.mirror_share();
      const Mask coated = m.with(feature::lobe<Part>) & (coat > 0.0F);
      const Float chance = coat / max(coat + max_component(rays.reflected_share), tiny);
      const Mask chosen = coated & (sampler.draw(Use::lobe, LayerLobes::index_of<Part>).u < chance);
      const Rgb share = select(chosen, Rgb::all(coat), rays.reflected_share) *
                        (1.0F / max(select(chosen, chance, 1.0F - chance), tiny));
      rays.reflected_share = select(coated, share, rays.reflected_share);
      const LaneVec mirrored = layer.mirror_direction({m, at, chosen}, sampler.draw(Use::blur));
      rays.reflected = select(chosen, normalized(folded_above(mirrored, surface.facing)), rays.reflected);
    }
  });
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
