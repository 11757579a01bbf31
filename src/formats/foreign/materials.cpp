#include "formats/foreign/materials.hpp"

namespace glint::foreign {
namespace {

/// Files may hold any number, but kernels only those that a scene's keys allow.
Number bounded(Number number, float low, float high) {
  if (number.texture != no_texture)
    return {number.value > 0 ? std::min(number.value, 1e4F) : 0, number.texture};
  return {number.value > low ? std::min(number.value, high) : low};
}
Tint bounded(const Tint& tint) {
  const auto channel = [](float value) { return value > 0 ? std::min(value, 1e4F) : 0; };
  return {{channel(tint.value.x), channel(tint.value.y), channel(tint.value.z)}, tint.texture};
}
Number as_share(const Number& number) { return bounded(number, 0, 1); }
Number as_index(const Number& eta) { return bounded(eta, 0.01F, 100); }

MaterialDraft with_facets(const Roughness& roughness, const Tint& ks, const Number& eta = {1.5F}) {
  MaterialDraft m;
  m.model = ReflectionModel::microfacet;
  m.ks = bounded(ks);
  m.ior = as_index(eta);
  m.relative_ior = true;
  m.slope = bounded(roughness.u, 0, 10);
  if (roughness.v != roughness.u) m.slope_v = bounded(roughness.v, 0, 10);
  m.slope_scale = roughness.remap;
  m.distribution = roughness.distribution;
  m.correlated_masking = roughness.correlated;
  return m;
}

MaterialDraft with_coat(const Coat& coat, FacetBase base) {
  MaterialDraft m = with_facets(coat.roughness, white, {coat.eta});
  m.base = base;
  m.coat_thickness = bounded(Number{coat.thickness * (1 - mean(coat.albedo))}, 0, 100).value;
  m.coat_bounces = std::clamp(coat.max_depth / 2, 1, 1000);  // pbrt counts the hits on the coat too.
  return m;
}

}  // namespace

MaterialDraft diffuse(const Tint& reflectance, const Number& sigma) {
  MaterialDraft m;
  m.model = ReflectionModel::lambert;
  m.kd = bounded(reflectance);
  m.oren_nayar = bounded(sigma, 0, 90);
  return m;
}

MaterialDraft diffuse_sheet(const Tint& reflectance, const Tint& transmittance) {
  // Each side takes half of twice its colour. Only a literal model leaves such colours as they are.
  const auto doubled = [](const Tint& tint) { return Tint{bounded(tint).value * 2.0F, tint.texture}; };
  MaterialDraft m = with_facets({}, {});
  m.kd = doubled(reflectance);
  m.diffuse_transmission = {0.5F};
  m.diffuse_transmission_color = doubled(transmittance);
  return m;
}

MaterialDraft conductor(const ComplexIndex& index, const Roughness& roughness, const Tint& reflectance) {
  MaterialDraft m = mirror(reflectance, roughness);
  m.conductor = {bounded(Tint{index.eta}).value, bounded(Tint{index.k}).value};
  return m;
}

MaterialDraft colored_conductor(const Tint& head_on, const Roughness& roughness) {
  MaterialDraft m = with_facets(roughness, head_on);
  m.facets = Reflector::colored;
  return m;
}

MaterialDraft mirror(const Tint& reflectance, const Roughness& roughness) {
  MaterialDraft m = with_facets(roughness, reflectance);
  m.facets = Reflector::mirror;
  return m;
}

MaterialDraft dielectric(const Number& eta, const Roughness& roughness, const Tint& reflectance,
                         const Tint& transmittance) {
  MaterialDraft m = with_facets(roughness, reflectance, eta);
  m.kt = bounded(transmittance);
  return m;
}

MaterialDraft thin_dielectric(const Number& eta, const Tint& reflectance, const Tint& transmittance) {
  MaterialDraft m = dielectric(eta, {}, reflectance, transmittance);
  m.thin = true;
  return m;
}

MaterialDraft null_surface() {
  MaterialDraft m;
  m.kt = white;
  m.ior = {1};
  m.relative_ior = true;
  return m;
}

MaterialDraft plastic(const Tint& diffuse, float eta, const Roughness& roughness, bool nonlinear,
                      const Tint& specular) {
  MaterialDraft m = with_facets(roughness, specular, {eta});
  m.kd = bounded(diffuse);
  m.base = nonlinear ? FacetBase::nonlinear_plastic : FacetBase::plastic;
  return m;
}

MaterialDraft coated_diffuse(const Tint& reflectance, const Coat& coat) {
  MaterialDraft m = with_coat(coat, FacetBase::coated);
  m.kd = bounded(reflectance);
  return m;
}

MaterialDraft coated_conductor(const MaterialDraft& metal, const Coat& coat) {
  MaterialDraft m = with_coat(coat, FacetBase::coated_metal);
  m.ks = metal.ks;
  m.conductor = metal.conductor;
  m.facets = metal.facets;
  m.base_slope = metal.slope;
  m.base_slope_v = metal.slope_v;
  if (m.slope.value == 0 && !m.slope_v) m.slope_scale = metal.slope_scale;
  return m;
}

MaterialDraft uber(const Tint& kd, const Tint& ks, const Roughness& roughness, const Number& eta,
                   const Tint& kr, const Tint& kt) {
  MaterialDraft m = dielectric(eta, roughness, ks, kt);
  m.base = FacetBase::uber;
  m.kd = bounded(kd);
  m.km = bounded(kr);
  return m;
}

MaterialDraft substrate(const Tint& kd, const Tint& ks, const Roughness& roughness) {
  MaterialDraft m = with_facets(roughness, ks);
  m.base = FacetBase::substrate;
  m.kd = bounded(kd);
  return m;
}

MaterialDraft principled(const Principled& given) {
  MaterialDraft m = diffuse(given.base_color);
  m.model = ReflectionModel::principled;
  m.roughness = as_share(given.roughness);
  m.roughness_anisotropy = as_share(given.anisotropic);
  m.metallic = as_share(given.metallic);
  m.specular_transmission = as_share(given.spec_trans);
  m.specular_tint = as_share(given.spec_tint);
  m.sheen = {Color::all(as_share(given.sheen).value), given.sheen.texture};
  m.sheen_tint = as_share(given.sheen_tint);
  m.flatness = as_share(given.flatness);
  m.clearcoat = as_share(given.clearcoat);
  m.clearcoat_gloss = as_share(given.clearcoat_gloss);
  m.ior = as_index(given.eta);
  m.relative_ior = true;
  m.thin = given.thin;
  if (given.thin)
    m.diffuse_transmission = as_share({0.5F * given.diff_trans.value, given.diff_trans.texture});
  return m;
}

MaterialDraft one_sided(MaterialDraft material) {
  material.one_sided = true;
  return material;
}

MaterialDraft two_sided(MaterialDraft material) {
  material.one_sided = false;
  return material;
}

MaterialDraft turned_over(MaterialDraft material) {
  material.flipped = !material.flipped;
  return material;
}

MaterialDraft glowing(MaterialDraft material, const Tint& radiance, bool on_both_sides) {
  material.ke = {max(radiance.value, Color{}), radiance.texture};
  material.one_sided_ke = !on_both_sides;
  return material;
}

MaterialDraft with_bump(MaterialDraft material, const Number& height, bool shadowed) {
  if (height.texture == no_texture) return material;
  material.bump = height;
  material.relief = shadowed ? ReliefRule::shadowed : ReliefRule::exact;
  return material;
}

MaterialDraft with_normal_map(MaterialDraft material, int texture, bool shadowed) {
  if (texture == no_texture) return material;
  material.normal_map = {1, texture};
  material.relief = shadowed ? ReliefRule::shadowed : ReliefRule::exact;
  return material;
}

}  // namespace glint::foreign
