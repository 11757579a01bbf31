#include "shading/facets.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

GLINT_INLINE Float view_cosine(const MaterialLanes& m) { return dot(m.surface->normal, m.view); }

void add_facet_mirror(Mask where, const Rgb& share, MaterialLanes& m) {
  m.km = select(where, m.km + share, m.km);
  m.blur = select(where, max(m.blur, m.facets.roughness), m.blur);
  m.add_features(where, feature::mirror | feature::blur);
}

/// Shows the surroundings in a metal of this colour, as far as it is smooth. Returns that share.
Float add_metal_mirror(Mask metal, const Rgb& color, Float share, MaterialLanes& m) {
  if (!m.uses(feature::mirror_metal)) return 0.0F;
  metal &= m.with(feature::mirror_metal);
  const Float mirrored = select(metal, share * square(saturate(1.0F - m.facets.roughness)), 0.0F);
  add_facet_mirror(metal, color * mirrored, m);
  return mirrored;
}

}  // namespace

void read_facets(const TexturedHits& at, MaterialLanes& m) {
  Facets& facets = m.facets;
  facets.special = at.surface.active & m.with(feature::special_facets);
  facets.grazing = facets.film_ior = 1.0F;
  facets.film = facets.film_thickness = 0.0F;
  facets.eta = facets.k = one();
  for_each_material(
      at, facets.special, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
        const Mask group = textures.group();
        const auto set = [&](Float& lanes_of, const Textured<float>& from)
                             GLINT_LAMBDA { lanes_of = select(group, textures.value_of(from), lanes_of); };
        const auto& own = record.get<part::Substance>();
        set(facets.grazing, own.grazing);
        set(facets.film, own.iridescence);
        set(facets.film_thickness, own.iridescence_thickness);
        facets.film_ior = select(group, own.iridescence_ior, facets.film_ior);
        if (own.ks_tint != part::Substance().ks_tint) {
          m.ks = select(group, m.ks * textures.value_of(own.ks_tint), m.ks);
          facets.dielectric = select(group, m.ks, facets.dielectric);
        }
        if (record.features.has(feature::lobe<part::Brushed>)) {
          // That of the mean slope.
          const Float stretch = saturate(textures.value_of(record.get<part::Brushed>().roughness_anisotropy));
          facets.roughness =
              select(group, sqrt(mix(square(m.roughness), 1.0F, 0.5F * square(stretch))), facets.roughness);
        }
        if (!own.conducts()) return;
        facets.conducting |= group;
        facets.eta = select(group, Rgb(own.conductor.eta), facets.eta);
        facets.k = select(group, Rgb(own.conductor.k), facets.k);
        facets.metal = select(group, conductor_reflectance(facets.eta, facets.k, 1.0F), facets.metal);
        if (!record.get<part::Ambient>().ka)
          m.ka = select(group, mix(m.ka, facets.metal, saturate(m.metallic)), m.ka);
      });
  facets.film = saturate(facets.film);
  facets.filmed = (facets.film > 0.0F) & (facets.film_thickness > 0.0F);
}

void apply_metallic(MaterialLanes& m) {
  Facets& facets = m.facets;
  const Mask metal = m.surface->active & m.with(feature::metal);
  const Float share = saturate(m.metallic);
  facets.metal = select(except(metal, facets.conducting), m.kd, facets.metal);
  facets.metallic = select(metal, share, facets.metallic);
  m.ks = select(metal & m.with(feature::models), mix(m.ks, facets.metal, share), m.ks);
  Rgb color = facets.metal;
  if (const Mask exact = facets.conducting | facets.filmed; any(exact) && m.uses(feature::mirror_metal))
    color = select(exact, metal_reflectance(facets, view_cosine(m)), color);
  m.ka = select(metal, m.ka * (1.0F - add_metal_mirror(metal, color, share, m)), m.ka);
  m.kd = select(metal, m.kd * (1.0F - share), m.kd);
}

void apply_metal_by_ks(MaterialLanes& m) {
  Facets& facets = m.facets;
  const Float share = saturate((max_component(m.ks) - plastic_reflectance) / (1 - plastic_reflectance));
  const Mask metal = m.surface->active & m.with(feature::metal_by_ks) & (share > 0.0F);
  facets.dielectric = select(metal, min(m.ks, Rgb::all(plastic_reflectance)), facets.dielectric);
  facets.metal =
      select(metal, facets.dielectric + (m.ks - facets.dielectric) * (1.0F / max(share, tiny)), facets.metal);
  facets.metallic = select(metal, share, facets.metallic);
  const Rgb color = m.ks * (share / max(max_component(m.ks), tiny));
  const Float mirrored = add_metal_mirror(metal, color, 1.0F, m);
  m.ka = select(metal, m.ka * (1.0F - share) + color * (1.0F - mirrored), m.ka);
  m.kd = select(metal, m.kd * (1.0F - share), m.kd);
}

void add_plastic_mirror(MaterialLanes& m) {
  const Facets& facets = m.facets;
  const Float smooth = 1.0F - square(facets.roughness * (1 / matte_roughness));
  const Mask plastic = m.surface->active & m.with(feature::mirror_plastic) & (smooth > 0.0F) &
                       (facets.metallic < 1.0F) & (facets.cover > 0.0F);
  if (none(plastic)) return;
  const Rgb mirrored = dielectric_reflectance(facets, view_cosine(m)) * smooth;
  add_facet_mirror(plastic, mirrored * (facets.cover * (1.0F - facets.metallic)), m);
  const Float left = saturate(1.0F - max_component(mirrored));
  m.ka = select(plastic, m.ka * mix(left, 1.0F, facets.metallic), m.ka);
  m.dim_base(plastic, left);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
