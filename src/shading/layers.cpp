#include "shading/layers.hpp"

#include "shading/models/ggx.hpp"
#include "shading/relief.hpp"
#include "shading/sheen_table.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

using CoatFacets = Highlight<ReflectionModel::ggx>;

/// Returns the share of light that the coat leaves.
Float read_coat(const TexturedHits& at, const MaterialRecord& record, MaterialTextures& textures,
                Layers& layers) {
  if (record.clearcoat.value <= 0) return 1.0F;
  const Mask group = textures.group();
  layers.coat_normal = with_relief(at, textures, record.clearcoat_normal_map, {}, layers.coat_normal);
  // Schlick's Fresnel term.
  const Float slant = saturate(1.0F + dot(layers.coat_normal, at.rays.direction));
  const Float coat = saturate(textures.value_of(record.clearcoat)) *
                     (plastic_reflectance + (1 - plastic_reflectance) * square(square(slant)) * slant);
  layers.coat = select(group, coat, layers.coat);
  layers.coat_roughness =
      select(group, saturate(textures.value_of(record.clearcoat_roughness)), layers.coat_roughness);
  return select(group, 1.0F - coat, 1.0F);
}

/// Returns the share of `arriving` light that the sheen reflects.
Rgb read_sheen(const TexturedHits& at, const MaterialRecord& record, MaterialTextures& textures,
               Float arriving, Layers& layers) {
  if (max_component(record.sheen.value) <= 0) return zero();
  const Mask group = textures.group();
  const Float roughness = clamp(textures.value_of(record.sheen_roughness), least_sheen_roughness, 1.0F);
  const Float cosine = -dot(at.surface.normal, at.rays.direction);
  const SheenTable& table = SheenTable::get();
  Float albedo = 0.0F;
  for (const int lane : EachLane(group)) albedo.set(lane, table.albedo(cosine[lane], roughness[lane]));
  const Rgb color = min(textures.value_of(record.sheen), one()) * (arriving / max(albedo, 1.0F));
  layers.sheen = select(group, color, layers.sheen);
  layers.sheen_roughness = select(group, roughness, layers.sheen_roughness);
  return only(group, color * albedo);
}

/// By the light that each part reflects. A coat counts more, as its narrow highlight is hard to find
/// otherwise.
void choose_chances(MaterialLanes& m) {
  Layers& layers = m.layers;
  const Float coat = 2.0F * layers.coat;
  const Float below = select(equal(m.model_bit, 0U), 0.0F, layers.below * (min(mean(m.ks), 1.0F) + 0.02F));
  const Float total = max(coat + layers.sheen_albedo + below, tiny);
  layers.coat_chance = coat / total;
  layers.sheen_chance = layers.sheen_albedo / total;
}

LocalDirections about_coat(const Layers& layers, const Directions& at) {
  const Frame frame = Frame::around(layers.coat_normal);
  LaneVec v = frame.to_local(at.v), l = frame.to_local(at.l);
  v.z = max(v.z, 1e-6F);
  l.z = max(l.z, 1e-6F);
  return {v, l, normalized(v + l)};
}

/// The density with which the coat's visible facets reflect to the light.
Float coat_density(const Layers& layers, const Directions& at, const LocalDirections& local) {
  const Float alpha = slope_of(layers.coat_roughness);
  const Float facets = CoatFacets::distribution(local.h, alpha) * CoatFacets::masking(local.v, alpha);
  return select((layers.coat > 0.0F) & (dot(layers.coat_normal, at.l) > 0.0F), facets / (4.0F * local.v.z),
                0.0F);
}

LaneVec coat_direction(const Layers& layers, const LaneVec& v, const Point2& random, Float alpha) {
  const Frame frame = Frame::around(layers.coat_normal);
  LaneVec view = frame.to_local(v);
  view.z = max(view.z, 1e-6F);
  return frame.to_world(reflected(-view, visible_ggx_normal(random, view, alpha)));
}

/// pi f (n.l) for a white sheen: the fibres of Estevez and Kulla, "Production Friendly Microfacet Sheen
/// BRDF", 2017, with the visibility of Neubelt and Pettineo, "Crafting a Next-Gen Material Pipeline", 2013.
Float sheen_lobe(const Layers& layers, const Directions& at) {
  const Float exponent = 1.0F / square(layers.sheen_roughness);
  const Float cos_v = clamp(dot(at.n, at.v), 1e-6F, 1.0F), cos_l = clamp(dot(at.n, at.l), 1e-6F, 1.0F);
  const Float square_sin_h = saturate(1.0F - square(dot(at.n, normalized(at.v + at.l))));
  return (2.0F + exponent) * pow(square_sin_h, 0.5F * exponent) * cos_l /
         (8.0F * (cos_l + cos_v - cos_l * cos_v));
}

/// The part of the unit interval from `start` on and of this `size`, stretched to the whole.
GLINT_INLINE Point2 stretched_part(const Point2& random, Float start, Float size) {
  return {clamp((random.u - start) / max(size, tiny), 0x1p-24F, 1 - 0x1p-24F), random.v};
}

}  // namespace

void apply_layers(const TexturedHits& at, MaterialLanes& m) {
  Layers& layers = m.layers;
  layers = {.below = 1.0F,
            .coat = 0.0F,
            .coat_roughness = 0.0F,
            .coat_normal = layers.coat_normal,
            .sheen = zero(),
            .sheen_roughness = 1.0F,
            .sheen_albedo = 0.0F};
  for (Mask left = at.surface.active & m.with(feature::layers); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, at.surface.material, index);
    const MaterialRecord& record = at.tables.materials.records[index];
    MaterialTextures textures(at, group);
    const Float under_coat = read_coat(at, record, textures, layers);
    const Rgb sheen = read_sheen(at, record, textures, under_coat, layers);
    const Float below = max(under_coat - max_component(sheen), 0.0F);
    for (Rgb* term : {&m.ka, &m.kd, &m.km, &m.kt}) *term = *term * below;
    m.ka += sheen;
    m.ke = m.ke * under_coat;
    layers.below *= below;
    layers.sheen_albedo += mean(sheen);
  }
  choose_chances(m);
}

Rgb layered_highlight(const MaterialLanes& m, const Directions& at, const Rgb& below) {
  const Layers& layers = m.layers;
  Rgb total = below * layers.below;
  if (m.uses(feature::coat)) {
    const LocalDirections local = about_coat(layers, at);
    total += Rgb::all(pi_f * layers.coat * coat_density(layers, at, local) *
                      CoatFacets::masking(local.l, slope_of(layers.coat_roughness)));
  }
  if (m.uses(feature::sheen)) total += layers.sheen * sheen_lobe(layers, at);
  return select(m.with(feature::layers), total, below);
}

Float layered_density(const MaterialLanes& m, const Directions& at, Float below) {
  const Layers& layers = m.layers;
  Float total = max(1.0F - layers.coat_chance - layers.sheen_chance, 0.0F) * below +
                layers.sheen_chance * (0.5F / pi_f);
  if (m.uses(feature::coat)) total += layers.coat_chance * coat_density(layers, at, about_coat(layers, at));
  return select(m.with(feature::layers), total, below);
}

Float layered_albedo(const MaterialLanes& m, Float below) {
  return select(m.with(feature::layers), below * m.layers.below + m.layers.coat + m.layers.sheen_albedo,
                below);
}

Point2 point_below_layers(const MaterialLanes& m, const Point2& random) {
  const Float taken = m.layers.coat_chance + m.layers.sheen_chance;
  return {select(m.with(feature::layers), stretched_part(random, taken, 1.0F - taken).u, random.u), random.v};
}

LaneVec layered_sample(const MaterialLanes& m, const LaneVec& n, const LaneVec& v, const Point2& random,
                       const LaneVec& below) {
  const Layers& layers = m.layers;
  const Mask coat = m.with(feature::layers) & (random.u < layers.coat_chance);
  const Mask sheen =
      except(m.with(feature::layers) & (random.u < layers.coat_chance + layers.sheen_chance), coat);
  LaneVec l = below;
  if (any(coat)) {
    const Point2 point = stretched_part(random, 0.0F, layers.coat_chance);
    l = select(coat, coat_direction(layers, v, point, slope_of(layers.coat_roughness)), l);
  }
  if (any(sheen)) {
    // Evenly over the hemisphere, as a sheen is brightest near the horizon.
    const Point2 point = stretched_part(random, layers.coat_chance, layers.sheen_chance);
    l = select(sheen, Frame::around(n).to_world(cone_direction(point, 1.0F)), l);
  }
  return l;
}

void add_coat_mirror(const Surface& surface, const MaterialLanes& m, const LaneVec& direction,
                     const Sampler& sampler, SpecularRays& rays) {
  const Layers& layers = m.layers;
  // It fades with roughness as a metal's mirror does.
  const Float coat = layers.coat * square(1.0F - layers.coat_roughness);
  const Mask coated = m.with(feature::coat) & (coat > 0.0F);
  const Float chance = coat / max(coat + max_component(rays.reflected_share), tiny);
  const Mask chosen = coated & (sampler.draw(Use::lobe).u < chance);
  const Rgb share = select(chosen, Rgb::all(coat), rays.reflected_share) *
                    (1.0F / max(select(chosen, chance, 1.0F - chance), tiny));
  rays.reflected_share = select(coated, share, rays.reflected_share);
  const LaneVec mirrored =
      coat_direction(layers, -direction, sampler.draw(Use::blur), square(layers.coat_roughness));
  rays.reflected = select(chosen, normalized(folded_above(mirrored, surface.facing)), rays.reflected);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
