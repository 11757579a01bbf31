#include "shading/reflection.hpp"

#include "shading/microfacets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Cook and Torrance, "A Reflectance Model for Computer Graphics", 1982, with Schlick's Fresnel term.
Rgb cook_torrance(const MaterialLanes& m, const Microfacets& facets) {
  Float lobe = 0.0F;
  if (m.uses(ggx_model))
    lobe = facets.ggx_distribution() * facets.ggx_masking(facets.v) * facets.ggx_masking(facets.l);
  if (m.uses(beckmann_model)) {
    const Float distribution = facets.gaussian_slopes() / square(square(facets.h.z));
    lobe = select(m.with(beckmann_model),
                  distribution * facets.beckmann_masking(facets.v) * facets.beckmann_masking(facets.l), lobe);
  }
  const Float slant = saturate(1.0F - dot(facets.v, facets.h));
  Rgb fresnel = mix(m.ks, one(), square(square(slant)) * slant);
  if (m.conserves_energy) fresnel = min(fresnel, m.spare);
  return fresnel * (lobe * (pi_f / 4) / facets.v.z);
}

/// Ward, "Measuring and Modeling Anisotropic Reflection", 1992. Its mean of the cosines lets the albedo grow
/// without bound at grazing angles; their maximum keeps it below ks.
Float ward(const MaterialLanes& m, const Microfacets& facets) {
  const Float cosines = m.conserves_energy ? max(facets.v.z, facets.l.z) : sqrt(facets.v.z * facets.l.z);
  return facets.gaussian_slopes() * (pi_f / 4) * facets.l.z / cosines;
}

/// Lafortune et al., "Non-Linear Approximation of Reflectance Functions", 1997.
Float lafortune(const Stage& stage, const MaterialLanes& m, const Microfacets& facets, Mask left) {
  Float total = 0.0F;
  while (any(left)) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, m.index, index);
    for (const LafortuneLobe& lobe : stage.materials.records[index].lobes) {
      total += select(group, lobe.weight * pow(dot(Vec(lobe.c), facets.v * facets.l), lobe.exponent), 0.0F);
    }
  }
  return total * pi_f * facets.l.z;
}

HWY_NOINLINE Rgb measured_models(const Stage& stage, const MaterialLanes& m, const Directions& at,
                                 Mask active, Rgb result) {
  const Microfacets facets = Microfacets::of(m, at);
  if (m.uses(feature::microfacet))
    result = select(m.with(feature::microfacet), cook_torrance(m, facets), result);
  if (m.uses(ward_model)) result = select(m.with(ward_model), m.ks * ward(m, facets), result);
  if (m.uses(lafortune_model)) {
    result = select(m.with(lafortune_model),
                    m.ks * lafortune(stage, m, facets, active & m.with(lafortune_model)), result);
  }
  return result;
}

/// No less than the share of light that the highlight reflects for ks = 1, from any direction.
Float albedo_bound(const Stage& stage, const MaterialLanes& m, Mask active) {
  Float bound = select(m.with(blinn_phong_model), min(8.0F / (m.exponent + 1.0F), 2.0F), 1.0F);
  bound = select(m.with(phong_model), 2.0F / (m.exponent + 1.0F), bound);
  for (Mask left = active & m.with(lafortune_model); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, m.index, index);
    Float total = tiny;
    for (const LafortuneLobe& lobe : stage.materials.records[index].lobes) {
      total +=
          lobe.weight * pow(max_component(abs(lobe.c)), lobe.exponent) * (2 * pi_f / (lobe.exponent + 1));
    }
    bound = select(group, total, bound);
  }
  return bound;
}

}  // namespace

Rgb highlight(const Stage& stage, const MaterialLanes& m, const Directions& at, Mask active) {
  Rgb result = zero();
  if (m.uses(blinn_phong_model | phong_model)) {
    const Float cos_l = dot(at.n, at.l);
    const Float cos_v = dot(at.n, at.v);
    Float cosine = 2.0F * cos_l * cos_v - dot(at.l, at.v);
    if (m.uses(blinn_phong_model))
      cosine = select(m.with(blinn_phong_model), dot(at.n, normalized(at.l + at.v)), cosine);
    Float lobe = pow(min(cosine, 1.0F), m.exponent);
    if (m.conserves_energy) lobe *= cos_l / max(max(cos_l, cos_v), tiny);
    result = m.ks * select(m.with(blinn_phong_model | phong_model), lobe, 0.0F);
  }
  if (m.uses(feature::microfacet | ward_model | lafortune_model))
    return measured_models(stage, m, at, active, result);
  return result;
}

void conserve_energy(const Stage& stage, Mask active, MaterialLanes& m) {
  const Float scale = 1.0F / max(max_component(m.kd + m.km + m.kt), 1.0F);
  m.kd = m.kd * scale;
  m.km = m.km * scale;
  m.kt = m.kt * scale;
  m.spare = max(one() - (m.kd + m.km + m.kt), zero());
  m.conserves_energy = true;
  if (m.uses(feature::highlight)) m.ks = min(m.ks, m.spare * (1.0F / albedo_bound(stage, m, active)));
}

Float highlight_albedo(const MaterialLanes& m) {
  Float albedo = mean(m.ks);
  albedo =
      select(m.with(blinn_phong_model | phong_model), albedo * min(4.0F / (m.exponent + 1.0F), 1.0F), albedo);
  // Fresnel's term is above ks at a slant, even for ks = 0.
  albedo = select(m.with(feature::microfacet), albedo + 0.1F * mean(m.spare), albedo);
  return select(m.with(feature::highlight), albedo, 0.0F);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
