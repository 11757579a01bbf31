#include "shading/material_lanes.hpp"

#include "shading/relief.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Calls copy(lanes' member, record's member) for each plain parameter.
template <typename Copy>
GLINT_INLINE void for_each_parameter(MaterialLanes& m, const MaterialRecord& record, Copy&& copy) {
  const auto& kd = record.get<part::Lambert>().kd;
  const auto& ambient = record.get<part::Ambient>();
  const auto& gloss = record.get<part::Gloss>();
  const auto& specular = record.get<part::Specular>();
  copy(m.ka, ambient.ka ? *ambient.ka : kd);
  copy(m.kd, kd);
  copy(m.ks, gloss.ks);
  copy(m.km, specular.km);
  copy(m.kt, specular.kt);
  copy(m.ke, record.get<part::Emission>().ke);
  copy(m.exponent, gloss.phong_exponent);
  copy(m.roughness, gloss.roughness);
  copy(m.metallic, gloss.metallic);
  copy(m.wrap, ambient.wrap);
  copy(m.ior, specular.ior);
  copy(m.blur, specular.blur);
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

/// Calls apply(record, textures) for each material of the lanes in `left`.
template <typename Apply>
GLINT_INLINE void for_each_material(const TexturedHits& at, Mask left, const Apply& apply) {
  while (any(left)) {
    std::uint32_t index = 0;
    MaterialTextures textures(at, take_group(left, at.surface.material, index));
    apply(at.tables.materials.records[index], textures);
  }
}

HWY_NOINLINE void apply_textures(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                 Surface& surface, MaterialLanes& m) {
  add_coordinates(tables, rays, hits, width, surface.active & m.with(feature::coordinates), surface);
  const TexturedHits at{tables, rays, hits, surface};
  const Mask textured = surface.active & m.with(feature::texture);
  for_each_material(at, textured, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    for_each_parameter(m, record, textures);
    const auto& relief = record.get<part::Relief>();
    if (relief.bump.texture != no_texture || relief.normal_map.texture != no_texture)
      surface.normal = with_relief(at, textures, relief.normal_map, relief.bump, surface.normal);
  });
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
  constexpr Features added = feature::mirror | feature::blur;
  for_each_index<Features::word_count>(
      [&](auto i) GLINT_LAMBDA { m.features[i] = m.features[i] | choose(metal, added.words[i], 0U); });
  m.any_features |= added;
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

HWY_NOINLINE void apply_derived_terms(const TexturedHits& at, MaterialLanes& m) {
  const Mask derived = at.surface.active & m.with(feature::derived_terms);
  m.transmission = 0.0F;
  for_each_material(at, derived, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    const bool unlit = record.get<part::Emission>().unlit;
    const Float share = unlit ? 1.0F : textures.value_of(record.get<part::Specular>().transmission);
    const Rgb moved = only(textures.group(), m.kd * saturate(share));
    (unlit ? m.ke : m.kt) += moved;
    if (!unlit)
      m.transmission =
          select(textures.group(), saturate(share) * saturate(1.0F - m.metallic), m.transmission);
    m.ka = max(m.ka - moved, zero());
    m.kd = m.kd - moved;
  });
}

/// The hits on one material, as its lobes read them.
struct LobeHits {
  const TexturedHits& at;
  MaterialTextures& textures;
  const MaterialTerms& material;

  GLINT_INLINE Mask group() const { return textures.group(); }
  GLINT_INLINE auto value_of(const auto& textured) { return textures.value_of(textured); }
  GLINT_INLINE const LaneVec& normal() const { return at.surface.normal; }
  GLINT_INLINE LaneVec view() const { return -at.rays.direction; }
  GLINT_INLINE LaneVec tilted(const LaneVec& given, const Textured<float>& normal_map) {
    return with_relief(at, textures, normal_map, {}, given);
  }
};

/// By the light that each lobe reflects.
void choose_layer_chances(MaterialLanes& m) {
  Float total = 0.0F;
  for (Float& chance : m.layer_chances) chance = 0.0F;
  for_each_lobe(LayerLobes(), m, [&]<typename Part>(const Lobe<Part>& layer) GLINT_LAMBDA {
    total += m.layer_chances[LayerLobes::index_of<Part>] = layer.importance * layer.albedo(m);
  });
  total += select(m.with(feature::models), m.below_layers * (min(mean(m.ks), 1.0F) + 0.02F), 0.0F);
  for (Float& chance : m.layer_chances) chance = chance / max(total, tiny);
}

HWY_NOINLINE void clear_lobes(const LaneVec& normal, MaterialLanes& m) {
  for_each_lobe(Lobes(), m, [&]<typename Part>(Lobe<Part>& lobe) GLINT_LAMBDA {
    if constexpr (feature::own_keys.has(feature::lobe<Part>)) lobe.clear(normal);
  });
  m.below_layers = 1.0F;
}

/// Fills in the lobes that have keys of their own, and dims the terms below the layers.
HWY_NOINLINE void read_lobes(const TexturedHits& at, MaterialLanes& m) {
  const Mask keyed = at.surface.active & m.with(feature::own_keys);
  for_each_material(at, keyed, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    LobeHits hits{at, textures, m};
    LayerLight light{1.0F, 1.0F, zero()};
    for_each_lobe(Lobes(), m, [&]<typename Part>(Lobe<Part>& lobe) GLINT_LAMBDA {
      if constexpr (feature::own_keys.has(feature::lobe<Part>)) {
        if (record.features.has(feature::lobe<Part>)) lobe.read(record.get<Part>(), hits, light);
      }
    });
    if (!record.features.has(feature::layers)) return;
    const Float below = select(hits.group(), max(light.left, 0.0F), 1.0F);
    for (Rgb* term : {&m.ka, &m.kd, &m.km, &m.kt}) *term = *term * below;
    m.ka += only(hits.group(), light.ambient);
    m.ke = select(hits.group(), m.ke * light.clear, m.ke);
    m.below_layers *= below;
  });
  if (m.uses(feature::layers)) choose_layer_chances(m);
}

HWY_NOINLINE void apply_occlusion(const TexturedHits& at, MaterialLanes& m) {
  const Mask occluded = at.surface.active & m.with(feature::occlusion);
  for_each_material(at, occluded, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    m.ka = select(textures.group(), m.ka * textures.value_of(record.get<part::Ambient>().occlusion), m.ka);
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
  m.any_features = first_record.features;
  for_each_index<Features::word_count>([&](auto i) GLINT_LAMBDA { m.features[i] = m.any_features.words[i]; });
  m.medium = first_record.medium;
  while (any(left)) {
    const Mask group = take_group(left, surface.material, index);
    const MaterialRecord& record = tables.materials.records[index];
    for_each_parameter(m, record, FillSome{group});
    m.set_features(group, record.features);
    m.medium = choose(group, record.medium, m.medium);
  }
  m.index = surface.material;
  m.conserves_energy = false;

  if (m.uses(feature::own_keys)) clear_lobes(surface.normal, m);  // Before any relief.
  if (m.uses(feature::coordinates)) apply_textures(tables, rays, hits, width, surface, m);
  if (surface.has_vertex_data) {
    m.ka = m.ka * surface.vertices.color;
    m.kd = m.kd * surface.vertices.color;
  }
  if (m.uses(feature::metal)) apply_metallic(surface.active, m);
  if (!m.uses(feature::metal_by_ks | feature::derived_terms | feature::own_keys | feature::occlusion)) return;
  const TexturedHits at{tables, rays, hits, surface};
  if (m.uses(feature::metal_by_ks)) apply_metal_by_ks(surface.active, m);
  if (m.uses(feature::derived_terms)) apply_derived_terms(at, m);
  if (m.uses(feature::own_keys)) read_lobes(at, m);
  if (m.uses(feature::occlusion)) apply_occlusion(at, m);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
