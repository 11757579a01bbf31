#include "shading/material_lanes.hpp"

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

/// Remembers the last lookup, since `ka` and `kd` mostly share a texture.
struct ApplyTexture {
  const std::vector<TextureRecord>& textures;
  const Footprint& footprint;
  Mask group;
  int last_texture = no_texture;
  Rgb last_color;

  const Rgb& color_of(int texture) {
    if (texture != last_texture) last_color = max(look_up(textures[texture], footprint, group), zero());
    last_texture = texture;
    return last_color;
  }
  void operator()(Rgb& into, const Textured<Color>& from) {
    if (from.texture != no_texture) into = select(group, into * color_of(from.texture), into);
  }
  void operator()(Float& into, const Textured<float>& from) {
    if (from.texture != no_texture) into = select(group, into * mean(color_of(from.texture)), into);
  }
};

/// x and y are the directions in which u and v grow, square to `normal`.
Frame tangent_frame(const LaneVec& u_gradient, const LaneVec& v_gradient, const LaneVec& normal) {
  const LaneVec along_u = cross(v_gradient, normal);
  const LaneVec tangent = select(dot(along_u, along_u) > tiny, normalized(along_u), Frame::around(normal).x);
  const LaneVec x = select(dot(tangent, u_gradient) < 0.0F, -tangent, tangent);
  const LaneVec y = cross(normal, x);
  return {x, select(dot(y, v_gradient) < 0.0F, -y, y), normal};
}

/// Tilts the outward normal by the slope of the heights, from central differences over the footprint.
LaneVec bumped(const TextureRecord& texture, float height, const Surface& surface, const LaneVec& outward,
               Mask group) {
  const Coordinates& coordinates = surface.coordinates;
  const Float step = max(0.5F * coordinates.step, 16.0F * surface.margin);
  LaneVec tilt = zero();
  for (int k = 0; k < 2; ++k) {
    Footprint ahead = coordinates.footprint, behind = coordinates.footprint;
    ahead.center = ahead.center + coordinates.rates[k] * step;
    behind.center = behind.center + coordinates.rates[k] * -step;
    const Float rise = mean(look_up(texture, ahead, group) - look_up(texture, behind, group));
    tilt += coordinates.axes[k] * (rise * height * coordinates.scale / (2.0F * step));
  }
  return select(dot(tilt, tilt) > 0.0F, normalized(outward - tilt + outward * dot(tilt, outward)), outward);
}

/// Eight bits cannot hold 0.5, so levels 127 and 128 both mean no tilt.
GLINT_INLINE Float decoded_slope(Float stored) {
  const Float slope = 2.0F * stored - 1.0F;
  return copy_sign(max(abs(slope) - 0.004F, 0.0F) / 0.996F, slope);
}

LaneVec normal_mapped(const TextureRecord& texture, float strength, const Surface& surface,
                      const LaneVec& outward, Mask group) {
  const Rgb stored = look_up(texture, surface.coordinates.footprint, group);
  const LaneVec local{decoded_slope(stored.x) * strength, decoded_slope(stored.y) * strength,
                      max(2.0F * stored.z - 1.0F, 1e-3F)};
  // The slopes are along the image's own axes, wherever its projection and transform have put them.
  const Coordinates& at = surface.coordinates;
  const Patch rates = projected(texture, {at.footprint.center, {at.rates[0], at.rates[1]}});
  const Frame frame = tangent_frame(at.axes[0] * rates.axes[0].x + at.axes[1] * rates.axes[1].x,
                                    at.axes[0] * rates.axes[0].y + at.axes[1] * rates.axes[1].y, outward);
  return select(abs(local.x) + abs(local.y) > 0.0F, normalized(frame.to_world(local)), outward);
}

void apply_relief(const std::vector<TextureRecord>& textures, const MaterialRecord& record,
                  const LaneVec& direction, Mask group, Surface& surface) {
  if (record.bump.texture == no_texture && record.normal_map.texture == no_texture) return;
  const Float side = select(surface.inside, -1.0F, 1.0F);
  LaneVec outward = surface.normal * side;
  if (record.normal_map.texture != no_texture)
    outward =
        normal_mapped(textures[record.normal_map.texture], record.normal_map.value, surface, outward, group);
  if (record.bump.texture != no_texture)
    outward = bumped(textures[record.bump.texture], record.bump.value, surface, outward, group);
  const LaneVec normal = outward * side;
  const Mask changed = group & (sum(abs(normal - surface.normal)) > 0.0F);
  surface.normal = select(changed, turned_to_viewer(normal, direction), surface.normal);
}

HWY_NOINLINE void apply_textures(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                                 Surface& surface, MaterialLanes& m) {
  add_coordinates(tables, rays, hits, width, surface.active & m.with(feature::coordinates), surface);
  for (Mask left = surface.active & m.with(feature::texture); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, surface.material, index);
    const MaterialRecord& record = tables.materials.records[index];
    for_each_parameter(
        m, record, ApplyTexture{*tables.textures, surface.coordinates.footprint, group, no_texture, zero()});
    apply_relief(*tables.textures, record, rays.direction, group, surface);
  }
  m.ior = max(m.ior, 1e-3F);
  if (m.uses(feature::anisotropic)) {
    m.tangent =
        tangent_frame(surface.coordinates.u_gradient, surface.coordinates.v_gradient, surface.normal).x;
  }
}

HWY_NOINLINE void apply_metallic(Mask active, MaterialLanes& m) {
  const Mask metal = active & m.with(feature::metal);
  const Float share = saturate(m.metallic);
  m.ks = select(metal, mix(m.ks, m.kd, share), m.ks);
  if (m.uses(feature::mirror_metal)) {
    const Float mirrored = share * square(saturate(1.0F - m.roughness));
    m.km = select(metal, m.km + m.kd * mirrored, m.km);
    m.ka = select(metal, m.ka * (1.0F - mirrored), m.ka);
    m.blur = select(metal, max(m.blur, m.roughness), m.blur);
    m.features = choose(metal, m.features | (feature::mirror | feature::blur), m.features);
    m.any_features |= feature::mirror | feature::blur;
  }
  m.kd = select(metal, m.kd * (1.0F - share), m.kd);
}

HWY_NOINLINE void apply_derived_terms(const SceneTables& tables, const Surface& surface, MaterialLanes& m) {
  for (Mask left = surface.active & m.with(feature::derived_terms); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, surface.material, index);
    const MaterialRecord& record = tables.materials.records[index];
    Float share = record.unlit ? 1 : record.transmission.value, opacity = record.opacity.value;
    ApplyTexture apply{*tables.textures, surface.coordinates.footprint, group, no_texture, zero()};
    apply(share, record.transmission);
    apply(opacity, record.opacity);

    const Rgb moved = only(group, m.kd * saturate(share));
    (record.unlit ? m.ke : m.kt) += moved;
    m.ka = max(m.ka - moved, zero());
    m.kd = m.kd - moved;
    opacity = select(group, saturate(opacity), 1.0F);
    for (Rgb* term : {&m.ka, &m.kd, &m.ks, &m.km, &m.kt, &m.ke}) *term = *term * opacity;
    m.kt += LaneVec::all(1.0F - opacity);
  }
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

  if (m.uses(feature::coordinates)) apply_textures(tables, rays, hits, width, surface, m);
  if (surface.has_vertex_data) {
    m.ka = m.ka * surface.vertices.color;
    m.kd = m.kd * surface.vertices.color;
  }
  if (m.uses(feature::metal)) apply_metallic(surface.active, m);
  if (m.uses(feature::derived_terms)) apply_derived_terms(tables, surface, m);
}

Mask cut_away(const SceneTables& tables, const Rays& rays, const Hits& hits, Mask active) {
  Mask cut = no_lanes();
  for (Mask left = active; any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, hits.material & material_flag::index, index);
    const MaterialRecord& record = tables.materials.records[index];
    if ((record.features & feature::cutout) == 0) continue;
    Float alpha = record.alpha.value;
    if (record.alpha.texture != no_texture) {
      // Unfiltered, so that the camera and the lights agree on the outline.
      Surface surface;
      describe_surface(tables, rays, hits, group, surface);
      add_coordinates(tables, rays, hits, 0.0F, group, surface);
      alpha *= mean(look_up((*tables.textures)[record.alpha.texture], surface.coordinates.footprint, group));
    }
    cut |= group & (alpha < record.alpha_cutoff);
  }
  return cut;
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
