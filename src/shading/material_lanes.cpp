#include "shading/material_lanes.hpp"

#include "shading/layers.hpp"
#include "shading/relief.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Calls copy(lanes' member, record's member) for each plain parameter.
template <typename Copy>
GLINT_INLINE void for_each_parameter(MaterialLanes& m, const MaterialRecord& record, Copy&& copy) {
  copy(m.ka, record.ka);
  copy(m.kd, record.kd);
  copy(m.ks, record.ks);
  copy(m.km, record.km);
  copy(m.kt, record.kt);
  copy(m.ke, record.ke);
  copy(m.exponent, record.phong_exponent);
  copy(m.roughness, record.roughness);
  copy(m.roughness_v, record.roughness_v);
  copy(m.metallic, record.metallic);
  copy(m.wrap, record.wrap);
  copy(m.ior, record.ior);
  copy(m.blur, record.blur);
}

struct FillAll {
  template <typename Lanes, typename T>
  GLINT_INLINE void operator()(Lanes& into, const Textured<T>& from) const {
    into = from.value;
  }
};

struct FillSome {
  Mask group;
  template <typename Lanes, typename T>
  GLINT_INLINE void operator()(Lanes& into, const Textured<T>& from) const {
    into = select(group, Lanes(from.value), into);
  }
};

HWY_NOINLINE void apply_textures(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                 Surface& surface, MaterialLanes& m) {
  add_coordinates(tables, rays, hits, width, surface.active & m.with(feature::coordinates), surface);
  const TexturedHits at{tables, rays, hits, surface};
  for (Mask left = surface.active & m.with(feature::texture); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, surface.material, index);
    const MaterialRecord& record = tables.materials.records[index];
    MaterialTextures textures(at, group);
    for_each_parameter(m, record, textures);
    if (record.bump.texture != no_texture || record.normal_map.texture != no_texture)
      surface.normal = with_relief(at, textures, record.normal_map, record.bump, surface.normal);
  }
  m.ior = max(m.ior, 1e-3F);
  if (m.uses(feature::anisotropic)) {
    m.tangent =
        tangent_frame(surface.coordinates.u_gradient, surface.coordinates.v_gradient, surface.normal).x;
  }
}

/// Shows the surroundings in a metal of this colour, as far as it is smooth. Returns that share.
Float add_metal_mirror(Mask metal, const Rgb& color, Float share, MaterialLanes& m) {
  const Float mirrored = share * square(saturate(1.0F - m.roughness));
  m.km = select(metal, m.km + color * mirrored, m.km);
  m.blur = select(metal, max(m.blur, m.roughness), m.blur);
  m.features = choose(metal, m.features | (feature::mirror | feature::blur), m.features);
  m.any_features |= feature::mirror | feature::blur;
  return mirrored;
}

HWY_NOINLINE void apply_metallic(Mask active, MaterialLanes& m) {
  const Mask metal = active & m.with(feature::metal);
  const Float share = saturate(m.metallic);
  m.ks = select(metal, mix(m.ks, m.kd, share), m.ks);
  if (m.uses(feature::mirror_metal))
    m.ka = select(metal, m.ka * (1.0F - add_metal_mirror(metal, m.kd, share, m)), m.ka);
  m.kd = select(metal, m.kd * (1.0F - share), m.kd);
}

/// Gives the terms that the same metal would have by `metallic`.
HWY_NOINLINE void apply_metal_by_ks(Mask active, MaterialLanes& m) {
  const Float share = saturate((max_component(m.ks) - plastic_reflectance) / (1 - plastic_reflectance));
  const Mask metal = active & m.with(feature::metal_by_ks) & (share > 0.0F);
  const Rgb color = m.ks * (share / max(max_component(m.ks), tiny));
  const Float mirrored = m.uses(feature::mirror_metal) ? add_metal_mirror(metal, color, 1.0F, m) : 0.0F;
  m.ka = select(metal, m.ka * (1.0F - share) + color * (1.0F - mirrored), m.ka);
  m.kd = select(metal, m.kd * (1.0F - share), m.kd);
}

/// Calls apply(record, textures) for each material of the lanes in `left`.
template <typename Apply>
GLINT_INLINE void for_each_material(const TexturedHits& at, Mask left, const Apply& apply) {
  while (any(left)) {
    std::uint32_t index = 0;
    MaterialTextures textures(at, take_group(left, at.surface.material, index));
    apply(at.tables.materials.records[index], textures);
  }
}

HWY_NOINLINE void apply_derived_terms(const TexturedHits& at, MaterialLanes& m) {
  const Mask derived = at.surface.active & m.with(feature::derived_terms);
  for_each_material(at, derived, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    const Float share = record.unlit ? 1.0F : textures.value_of(record.transmission);
    const Rgb moved = only(textures.group(), m.kd * saturate(share));
    (record.unlit ? m.ke : m.kt) += moved;
    m.ka = max(m.ka - moved, zero());
    m.kd = m.kd - moved;
  });
}

HWY_NOINLINE void apply_occlusion(const TexturedHits& at, MaterialLanes& m) {
  const Mask occluded = at.surface.active & m.with(feature::occlusion);
  for_each_material(at, occluded, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    m.ka = select(textures.group(), m.ka * textures.value_of(record.occlusion), m.ka);
  });
}

}  // namespace

void describe_material(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                       Surface& surface, MaterialLanes& m) {
  Mask left = surface.active;
  std::uint32_t index = 0;
  take_group(left, surface.material, index);
  const MaterialRecord& first_record = tables.materials.records[index];
  for_each_parameter(m, first_record, FillAll{});
  m.features = m.any_features = first_record.features;
  m.model_bit = m.any_models = first_record.model_bit;
  m.medium = first_record.medium;
  while (any(left)) {
    const Mask group = take_group(left, surface.material, index);
    const MaterialRecord& record = tables.materials.records[index];
    for_each_parameter(m, record, FillSome{group});
    m.features = choose(group, record.features, m.features);
    m.model_bit = choose(group, record.model_bit, m.model_bit);
    m.any_models |= record.model_bit;
    m.medium = choose(group, record.medium, m.medium);
    m.any_features |= record.features;
  }
  m.index = surface.material;
  m.conserves_energy = false;

  if (m.uses(feature::layers)) m.layers.coat_normal = surface.normal;  // Before any relief.
  if (m.uses(feature::coordinates)) apply_textures(tables, rays, hits, width, surface, m);
  if (surface.has_vertex_data) {
    m.ka = m.ka * surface.vertices.color;
    m.kd = m.kd * surface.vertices.color;
  }
  if (m.uses(feature::metal)) apply_metallic(surface.active, m);
  if (!m.uses(feature::metal_by_ks | feature::derived_terms | feature::layers | feature::occlusion)) return;
  const TexturedHits at{tables, rays, hits, surface};
  if (m.uses(feature::metal_by_ks)) apply_metal_by_ks(surface.active, m);
  if (m.uses(feature::derived_terms)) apply_derived_terms(at, m);
  if (m.uses(feature::layers)) apply_layers(at, m);
  if (m.uses(feature::occlusion)) apply_occlusion(at, m);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
