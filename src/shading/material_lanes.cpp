#include "shading/material_lanes.hpp"

#include "shading/facets.hpp"
#include "shading/literal_models.hpp"
#include "shading/mixing.hpp"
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

HWY_NOINLINE void apply_textures(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                 Surface& surface, MaterialLanes& m) {
  // A strand knows its tangent.
  const Mask charted =
      except(m.with(feature::coordinates), except(surface.fibres(), m.with(feature::texture)));
  add_coordinates(tables, rays, hits, width, surface.active & charted, surface);
  const TexturedHits at{tables, rays, hits, surface};
  const Mask textured = surface.active & m.with(feature::texture);
  for_each_material(at, textured, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    for_each_parameter(m, record, textures);
    const auto& relief = record.get<part::Relief>();
    if (relief.bump.texture != no_texture || relief.normal_map.texture != no_texture)
      surface.normal = with_relief(at, textures, relief, surface.normal);
  });
  m.ior = max(m.ior, 1e-3F);
  if (m.uses(feature::anisotropic)) {
    m.tangent =
        tangent_frame(surface.coordinates.u_gradient, surface.coordinates.v_gradient, surface.normal).x;
  }
}

/// `opaque` is the share that `transmission` has left.
HWY_NOINLINE void add_translucency(const MaterialRecord& record, MaterialTextures& textures,
                                   const Float& opaque, MaterialLanes& m) {
  const auto& own = record.get<part::Translucency>();
  const Mask group = textures.group();
  const Float share = saturate(textures.value_of(own.diffuse_transmission));
  const Rgb color = own.diffuse_transmission_color ? textures.value_of(*own.diffuse_transmission_color) *
                                                         (opaque * (1.0F - saturate(m.metallic)))
                                                   : m.kd;
  m.translucency = select(group, color * share, m.translucency);
  m.ka = select(group, max(m.ka - m.kd * share, zero()) + m.translucency, m.ka);
  m.kd = select(group, m.kd * (1.0F - share), m.kd);
}

HWY_NOINLINE void apply_derived_terms(const TexturedHits& at, MaterialLanes& m) {
  m.translucency = zero();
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
    if (record.features.has(feature::fresnel) && record.features.has(feature::highlight))
      m.facets.cover = select(textures.group(), 1.0F - saturate(share), m.facets.cover);
    if (record.features.has(feature::translucent))
      add_translucency(record, textures, 1.0F - saturate(share), m);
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
    return with_relief(at, textures, {.normal_map = normal_map}, given);
  }
  /// Along u and v of the coordinates that a texture has, or of the first set.
  GLINT_INLINE Frame tangents(int texture) {
    const Coordinates& set =
        texture == no_texture ? at.surface.coordinates : textures.coordinates_of(texture);
    const LaneVec outward = select(at.surface.inside, -normal(), normal());
    return with_own_tangent(tangent_frame(set.u_gradient, set.v_gradient, outward), set);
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
    if (m.uses(feature::translucent)) m.translucency = m.translucency * below;
    m.ka += only(hits.group(), light.ambient);
    m.ke = select(hits.group(), m.ke * light.clear, m.ke);
    m.below_layers *= below;
  });
  if (m.uses(feature::layers)) choose_layer_chances(m);
}

/// Gives hair the colour that its pigments leave, and its strands their own tangents.
HWY_NOINLINE void finish_hair(const Surface& surface, MaterialLanes& m) {
  Lobe<part::Hair>& hair = m.lobes;
  const Mask own = m.with(feature::hair), fibres = surface.fibres();
  const Rgb left{hair.color.x / max(m.kd.x, 1e-12F), hair.color.y / max(m.kd.y, 1e-12F),
                 hair.color.z / max(m.kd.z, 1e-12F)};
  m.ka = select(own, m.ka * left, m.ka);
  m.kd = select(own, hair.color, m.kd);
  if (none(fibres)) return;
  hair.fibres.round = fibres;
  m.ks = select(fibres, hair.color, m.ks);
  m.tangent = select(fibres, surface.vertices.tangent, m.tangent);
}

HWY_NOINLINE void apply_occlusion(const TexturedHits& at, MaterialLanes& m) {
  const Mask occluded = at.surface.active & m.with(feature::occlusion);
  for_each_material(at, occluded, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    m.ka = select(textures.group(), m.ka * textures.value_of(record.get<part::Ambient>().occlusion), m.ka);
  });
}

HWY_NOINLINE void read_grain(const TexturedHits& at, MaterialLanes& m) {
  m.sigma = 0.0F;
  const Mask grainy = at.surface.active & m.with(feature::oren_nayar);
  for_each_material(at, grainy, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    const Float degrees = min(textures.value_of(record.get<part::Grain>().oren_nayar), 90.0F);
    m.sigma = select(textures.group(), degrees * (pi_f / 180), m.sigma);
  });
}

/// For the surface's `material`, which is no mix.
HWY_NOINLINE void describe_chosen(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                  Surface& surface, MaterialLanes& m) {
  Mask left = surface.active;
  std::uint32_t index = 0;
  take_group(left, surface.material, index);
  const MaterialRecord& first_record = tables.materials->records[index];
  for_each_parameter(m, first_record, FillAll{});
  m.any_features = first_record.features;
  for_each_index<Features::word_count>([&](auto i) GLINT_LAMBDA { m.features[i] = m.any_features.words[i]; });
  m.medium = first_record.medium;
  while (any(left)) {
    const Mask group = take_group(left, surface.material, index);
    const MaterialRecord& record = tables.materials->records[index];
    for_each_parameter(m, record, FillSome{group});
    m.set_features(group, record.features);
    m.medium = choose(group, record.medium, m.medium);
  }
  m.index = surface.material;
  m.conserves_energy = false;

  if (m.uses(feature::hair) && surface.has_vertex_data)
    surface.vertices.fibre = surface.vertices.strand & m.with(feature::hair);
  if (m.uses(feature::own_keys)) clear_lobes(surface.normal, m);  // Before any relief.
  if (m.uses(feature::coordinates)) apply_textures(tables, rays, hits, width, surface, m);
  if (surface.has_vertex_data) {
    m.ka = m.ka * surface.vertices.color;
    m.kd = m.kd * surface.vertices.color;
  }
  if (m.uses(feature::highlight | feature::metal | feature::metal_by_ks)) {
    m.surface = &surface;
    m.view = -rays.direction;
    m.facets.start(m.ks, m.roughness);
  }
  if (!m.uses(feature::special_facets | feature::metal | feature::metal_by_ks | feature::derived_terms |
              feature::mirror_plastic | feature::own_keys | feature::occlusion | feature::shaped_diffuse))
    return;
  const TexturedHits at{tables, rays, hits, surface};
  if (m.uses(feature::literal)) read_literal_models(at, m);
  if (m.uses(feature::oren_nayar)) read_grain(at, m);
  if (m.uses(feature::special_facets)) read_facets(at, m);
  if (m.uses(feature::metal)) apply_metallic(m);
  if (m.uses(feature::metal_by_ks)) apply_metal_by_ks(m);
  if (m.uses(feature::derived_terms)) apply_derived_terms(at, m);
  if (m.uses(feature::mirror_plastic)) add_plastic_mirror(m);
  if (m.uses(feature::own_keys)) read_lobes(at, m);
  if (m.uses(feature::hair)) finish_hair(surface, m);
  if (m.uses(feature::occlusion)) apply_occlusion(at, m);
}

HWY_NOINLINE void choose_and_describe(const SceneTables& tables, const Rays& rays, const Hits& hits,
                                      Float width, Surface& surface, MaterialLanes& m, const Float& random) {
  const MaterialChoice choice(tables, rays, hits, width, random, surface);
  describe_chosen(tables, rays, hits, width, surface, m);
  choice.apply(surface, m);
}

}  // namespace

void describe_material(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                       Surface& surface, MaterialLanes& m, const Float& random) {
  if (tables.uses(feature::chosen)) return choose_and_describe(tables, rays, hits, width, surface, m, random);
  describe_chosen(tables, rays, hits, width, surface, m);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
