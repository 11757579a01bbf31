#include "shading/reflection.hpp"

#include "shading/layering.hpp"

HWY_BEFORE_NAMESPACE();
namespace glint::HWY_NAMESPACE {
namespace {

/// Calls visit(lobe, its place) for each layer in use, from the top down.
GLINT_INLINE void for_each_layer(const MaterialLanes& m, const auto& visit) {
  for_each_lobe(LayerLobes(), m, [&]<typename Part>(const Lobe<Part>& lobe) GLINT_LAMBDA {
    visit(lobe, LayerLobes::index_of<Part>);
  });
}

/// The part of the unit interval from `start` on and of this `size`, stretched to the whole.
GLINT_INLINE Point2 stretched_part(const Point2& random, Float start, Float size) {
  return {clamp((random.u - start) / max(size, tiny), 0x1p-24F, 1 - 0x1p-24F), random.v};
}

HWY_NOINLINE Rgb layered_highlight(const MaterialLanes& m, const LobeQuery& q, const Rgb& below) {
  Rgb total = below * m.below_layers;
  for_each_layer(m, [&](const auto& layer, std::size_t /*i*/) GLINT_LAMBDA { total += layer.evaluate(q); });
  return select(m.with(feature::layers), total, below);
}

HWY_NOINLINE Float layered_density(const MaterialLanes& m, const LobeQuery& q, Float below) {
  Float left = 1.0F, terms[LayerLobes::size];
  for (Float& term : terms) term = 0.0F;
  for_each_layer(m, [&](const auto& layer, std::size_t i) GLINT_LAMBDA {
    left = left - m.layer_chances[i];
    terms[i] = m.layer_chances[i] * layer.density(q);
  });
  // From the bottom up. Another order would round unlike stored references.
  Float total = max(left, 0.0F) * below;
  for (std::size_t i = LayerLobes::size; i-- > 0;) total += terms[i];
  return select(m.with(feature::layers), total, below);
}

/// Each layer takes a stretch of `random.u`, and the rest is stretched for the model below. Sets `l` in the
/// lanes that it returns.
HWY_NOINLINE Mask sample_layers(const MaterialLanes& m, const LobeQuery& q, Point2& random, LaneVec& l) {
  const Mask layered = m.with(feature::layers);
  Float start = 0.0F;
  for_each_layer(m, [&](const auto& layer, std::size_t i) GLINT_LAMBDA {
    const Float chance = m.layer_chances[i];
    const Mask chosen = layered & (random.u >= start) & (random.u < start + chance);
    if (any(chosen)) l = select(chosen, layer.sample(q, stretched_part(random, start, chance)), l);
    start += chance;
  });
  const Mask taken = layered & (random.u < start);
  random.u = select(layered, stretched_part(random, start, 1.0F - start).u, random.u);
  return taken;
}

/// Estevez, Lecocq and Stein, "A Microfacet-Based Shadowing Function to Solve the Bump Terminator Problem",
/// 2019.
HWY_NOINLINE Float relief_shadow(const MaterialLanes& m, const LaneVec& l) {
  const Float square_tangent = 1.0F / clamp(square(dot(m.smooth_normal, l)), 1e-12F, 1.0F) - 1.0F;
  return select(m.with(feature::shadowed_relief),
                2.0F / (1.0F + sqrt(1.0F + m.relief_slope * square_tangent)), 1.0F);
}

}  // namespace

Rgb shaped_diffuse_color(const MaterialLanes& m, const Directions& at, Mask active) {
  const Float cos_l = max(dot(at.n, at.l), 0.0F);
  Float gain = 1.0F;
  if (constexpr Features own = feature::lobe<part::SingleBounce>; m.uses(own))
    gain = select(m.with(own), lobe_of<part::SingleBounce>(m.lobes).diffuse_gain(cos_l, active & m.with(own)),
                  gain);
  if (constexpr Features own = feature::lobe<part::Principled>; m.uses(own))
    gain = select(m.with(own), lobe_of<part::Principled>(m.lobes).diffuse_gain(at), gain);
  if (m.uses(feature::oren_nayar)) {
    const Float variance = square(m.sigma), cos_v = dot(at.n, at.v);
    const Float back = max(dot(at.v, at.l) - cos_v * cos_l, 0.0F) / max(max(cos_v, cos_l), 1e-4F);
    gain *= select(m.with(feature::oren_nayar),
                   1.0F - 0.5F * variance / (variance + 0.33F) + back * 0.45F * variance / (variance + 0.09F),
                   1.0F);
  }
  return m.kd * (m.uses(feature::shadowed_relief) ? gain * relief_shadow(m, at.l) : gain);
}

Rgb highlight(const MaterialLanes& m, const Directions& at, Mask active) {
  Rgb own_model = by_model(m, zero(), [&](const auto& lobe, Mask own) GLINT_LAMBDA {
    return lobe.evaluate({m, at, active & own});
  });
  if (m.conserves_energy) own_model = own_model * m.model_gain;
  if (m.uses(feature::shadowed_relief)) own_model = own_model * relief_shadow(m, at.l);
  return m.uses(feature::layers) ? layered_highlight(m, {m, at, active}, own_model) : own_model;
}

LaneVec sample_highlight(const MaterialLanes& m, const LaneVec& n, const LaneVec& v, Point2 random,
                         Mask active) {
  const Directions at{n, v, n};
  LaneVec l = n;
  const Mask taken = m.uses(feature::layers) ? sample_layers(m, {m, at, active}, random, l) : no_lanes();
  return select(taken, l, by_model(m, n, [&](const auto& lobe, Mask own) GLINT_LAMBDA {
                  return lobe.sample({m, at, active & own}, random);
                }));
}

Float highlight_density(const MaterialLanes& m, const Directions& at, Mask active) {
  const Float own_model = by_model(m, Float(0.0F), [&](const auto& lobe, Mask own) GLINT_LAMBDA {
    return lobe.density({m, at, active & own});
  });
  return m.uses(feature::layers) ? layered_density(m, {m, at, active}, own_model) : own_model;
}

Float highlight_albedo(const MaterialLanes& m) {
  const Float own_model = m.model_albedo;
  if (!m.uses(feature::layers)) return own_model;
  Float total = own_model * m.below_layers;
  for_each_layer(m, [&](const auto& layer, std::size_t /*i*/) GLINT_LAMBDA { total += layer.albedo(m); });
  return select(m.with(feature::layers), total, own_model);
}

void conserve_energy(MaterialLanes& m) {
  const Float room =
      m.uses(feature::layers) ? select(m.with(feature::layers), max(m.below_layers, tiny), 1.0F) : 1.0F;
  Float scale = room / max(max_component(m.base_terms()), room);
  if (m.uses(feature::literal)) scale = select(m.with(feature::literal), 1.0F, scale);
  m.kd = m.kd * scale;
  m.km = m.km * scale;
  m.kt = m.kt * scale;
  if (m.uses(feature::translucent)) m.translucency = m.translucency * scale;
  m.conserves_energy = true;
  if (m.uses(feature::highlight)) layer_highlight(m, room);
}

}  // namespace glint::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
