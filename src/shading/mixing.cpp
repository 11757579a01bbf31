#include "shading/mixing.hpp"

#include "shading/presence.hpp"
#include "shading/relief.hpp"
#include "shading/sampler.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

Float hashed_chance(const LaneVec& point, const LaneVec& direction) {
  UInt seed = 0U;
  for (const Float* value : {&point.x, &point.y, &point.z, &direction.x, &direction.y})
    seed = hash(seed + as_bits(*value + 0.0F));
  return to_float((seed >> 8) | 1U) * 0x1p-24F;
}

}  // namespace

MaterialChoice::MaterialChoice(const SceneTables& tables, const Rays& rays, const Hits& hits, Float width,
                               Float random, Surface& surface)
    : random_(random), smooth_normal_(surface.normal) {
  Mask textured = no_lanes();
  for (Mask left = tables.uses(feature::mixed) ? surface.active : no_lanes(); any(left);) {
    std::uint32_t index = 0;
    const Mask group = take_group(left, surface.material, index);
    const MaterialRecord& record = tables.materials->records[index];
    if (!record.features.has(feature::mixed)) continue;
    mixed_ |= group;
    medium_ = choose(group, record.medium, medium_);
    if (record.features.has(feature::texture)) textured |= group;
  }
  if (any(mixed_)) random_ = select(random > 0.0F, random, hashed_chance(surface.point, rays.direction));
  if (any(textured)) add_coordinates(tables, rays, hits, width, textured, surface);
  for (Mask active = step(tables, rays, hits, surface.active, surface); any(active);
       active = step(tables, rays, hits, active, surface)) {
    if (!tables.uses(feature::cutout | feature::blended)) continue;
    Hits chosen = hits;
    chosen.material = (hits.material & ~material_flag::index) | surface.material;
    const Float there = presence(tables, rays, chosen, width, active);
    absent_ |= active & (random_ >= there);
    random_ = select(active, stretched_choice(random_, there), random_);
  }
}

Mask MaterialChoice::step(const SceneTables& tables, const Rays& rays, const Hits& hits, Mask active,
                          Surface& surface) {
  const TexturedHits at{tables, rays, hits, surface};
  Mask moved = no_lanes();
  UInt chosen = surface.material;
  for_each_material(at, active, [&](const MaterialRecord& record, MaterialTextures& textures) GLINT_LAMBDA {
    if (!record.features.has(feature::chosen)) return;
    const Mask group = textures.group();
    const auto& presence = record.get<part::Presence>();
    const auto& relief = record.get<part::Relief>();
    if (presence.flipped) surface.inside = except(surface.inside, group) | except(group, surface.inside);
    const Mask behind = group & surface.inside;
    const Mask unlit = record.get<part::Emission>().one_sided_ke ? behind : no_lanes();
    if (presence.one_sided) black_ |= behind;
    if (relief.relief == ReliefRule::shadowed) shadowed_ |= group;
    if (!record.features.has(feature::mixed)) {
      unlit_ |= unlit;
      return;
    }
    glow_ += only(except(group, unlit | absent_), textures.value_of(record.emission()));
    surface.normal = with_relief(at, textures, relief, surface.normal);
    const auto& own = record.get<part::Mix>();
    const MaterialPair& pair = own.materials();
    Mask second = behind;
    if (own.sides.present()) {
      // Either side sees the front of its own material, unless that has an inside.
      const Features back = tables.materials->records[pair.second].features;
      if (!back.has(feature::transmission) || back.has(feature::thin))
        surface.inside = except(surface.inside, group);
    } else {
      const Float weight = saturate(textures.value_of(own.mix_weight));
      second = random_ < weight;
      random_ = select(group, stretched_choice(random_, weight), random_);
    }
    const UInt next =
        choose(second, static_cast<std::uint32_t>(pair.second), static_cast<std::uint32_t>(pair.first));
    chosen = choose(group, next, chosen);
    moved |= group;
  });
  surface.material = chosen;
  return moved;
}

void MaterialChoice::apply(const Surface& surface, MaterialLanes& m) const {
  m.ke = only(~(unlit_ | absent_), m.ke) + glow_;
  if (any(mixed_))
    m.medium =
        choose(except(mixed_ & m.with(feature::transmission), m.with(feature::thin)), medium_, m.medium);
  if (any(shadowed_)) {
    const Float cosine = max(dot(surface.normal, smooth_normal_), 1e-3F);
    m.smooth_normal = smooth_normal_;
    m.relief_slope = select(shadowed_, clamp(0.125F * (1.0F / square(cosine) - 1.0F), 0.0F, 1.0F), 0.0F);
    m.add_features(shadowed_, feature::shadowed_relief);
  }
  const Mask blank = black_ | absent_;
  if (any(blank)) {
    for (Rgb* color : {&m.ka, &m.kd, &m.ks, &m.km, &m.kt}) *color = only(~blank, *color);
    m.blur = select(blank, 0.0F, m.blur);
    m.medium = choose(blank, 0U, m.medium);
    m.set_features(blank, Features());
  }
  if (any(absent_)) {
    m.kt = select(absent_, one(), m.kt);
    m.ior = select(absent_, 1.0F, m.ior);
    m.set_features(absent_, feature::transmission | feature::thin | feature::unbent);
  }
  const Mask glowing = (blank | mixed_) & (max_component(m.ke) > 0.0F);
  if (any(glowing)) m.add_features(glowing, feature::emission);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
